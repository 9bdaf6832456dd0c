import type { Principal } from '@/lib/access/rights/principal';
import { lockName, type Transaction } from '@/lib/platform/db/transaction';
import type { AuditAction, AuditOutcome } from './actions';
import { chainHash, GENESIS_HASH } from './chain';

export interface Actor {
  requestId: string;
  user: Pick<Principal['user'], 'id' | 'username'>;
  credential: { kind: string; id: string | null };
}

export interface AuditEntry<Action extends AuditAction> {
  action: Action;
  outcome: AuditOutcome<Action>;
  targetId: string;
  /** The user whose thing was changed. */
  ownerId: string | null;
  /** Ids and names only: never a secret, and never content. */
  details?: Record<string, unknown>;
}

/** Call this last in the change's transaction: it holds the lock that orders the chain until the commit. */
export async function recordAudit<Action extends AuditAction>(
  tx: Transaction,
  actor: Actor,
  { details = {}, ...entry }: AuditEntry<Action>,
): Promise<void> {
  await lockName(tx, 'audit');
  const head = await tx.auditEvent.findFirst({ orderBy: { seq: 'desc' }, select: { seq: true, hash: true } });
  const event = {
    ...entry,
    seq: (head?.seq ?? 0n) + 1n,
    at: new Date(),
    userId: actor.user.id,
    username: actor.user.username,
    credentialKind: actor.credential.kind,
    credentialId: actor.credential.id,
    requestId: actor.requestId,
    details: JSON.stringify(details),
  };
  await tx.auditEvent.create({
    data: { ...event, hash: chainHash(head?.hash ?? GENESIS_HASH, event) },
    select: { seq: true },
  });
}
