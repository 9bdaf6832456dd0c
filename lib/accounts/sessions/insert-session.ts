import { z } from 'zod';
import { recordAudit, type Actor } from '@/lib/access/audit/record-audit';
import { generateSecret, hashSecret } from '@/lib/access/credentials/secrets';
import type { Origin } from '@/lib/platform/config/network';
import { databaseTime, type Transaction } from '@/lib/platform/db/transaction';
import type { SignInMethod } from '@/lib/platform/generated/client';
import { timestamp } from '@/lib/platform/schemas/fields';

export const newSessionSchema = z.object({
  id: z.string(),
  token: z.string(),
  expires_at: timestamp,
  must_enrol: z
    .literal(true)
    .optional()
    .describe('The server requires a second factor, so the session can only add one.'),
});
export type NewSession = z.infer<typeof newSessionSchema>;

export interface SignInContext extends Origin {
  requestId: string;
  userAgent: string | null;
  ttlSeconds: number;
  label?: string | null;
}

interface Proof {
  user: Actor['user'];
  method: SignInMethod;
  token?: { id: string; hash: string };
  /** For the audit trail. */
  details?: { factor: 'totp' | 'recovery_code' } | { passkey: string };
}

export async function insertSession(
  tx: Transaction,
  { user, method, token, details }: Proof,
  context: SignInContext,
): Promise<NewSession> {
  const secret = generateSecret('mns_');
  const session = await tx.session.create({
    data: {
      userId: user.id,
      hash: hashSecret(secret),
      method,
      tokenHash: token?.hash,
      label: context.label,
      userAgent: context.userAgent?.slice(0, 300),
      address: context.address,
      expiresAt: await databaseTime(tx, context.ttlSeconds),
    },
  });
  const actor = { requestId: context.requestId, user, credential: { kind: method, id: token?.id ?? null } };
  await recordAudit(tx, actor, {
    action: 'session_create',
    outcome: 'created',
    targetId: session.id,
    ownerId: user.id,
    details: { name: context.label, address: context.address, ...details },
  });
  return { id: session.id, token: secret, expires_at: session.expiresAt.toISOString() };
}
