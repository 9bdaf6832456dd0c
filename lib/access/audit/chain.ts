import { createHmac } from 'node:crypto';
import type { AuditEvent } from '@/lib/platform/generated/client';
import { runtime } from '@/lib/platform/runtime/runtime';

export const GENESIS_HASH = '0'.repeat(64);

/** The fields and their order are a stored format. The key keeps whoever can write to the table from mending the chain. */
export function chainHash(previousHash: string, event: Omit<AuditEvent, 'hash' | 'readerIds'>): string {
  const what = [String(event.seq), event.at.toISOString(), event.action, event.outcome];
  const who = [event.userId, event.username, event.credentialKind, event.credentialId, event.requestId];
  const fields = [previousHash, ...what, ...who, event.targetId, event.ownerId, event.details];
  return createHmac('sha256', runtime().keys.audit).update(JSON.stringify(fields)).digest('hex');
}
