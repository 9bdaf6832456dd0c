import { about, recordAudit } from '@/lib/access/audit/record-audit';
import { lockCredentialsOf } from '@/lib/access/delegation/hand-out';
import { requireFutureExpiry } from '@/lib/access/delegation/rules';
import type { Principal } from '@/lib/access/rights/principal';
import { databaseTime, transact } from '@/lib/platform/db/transaction';
import { invalidField, Problem } from '@/lib/platform/errors/problem';
import { refuse } from '@/lib/platform/errors/refusal';
import { requireToken } from './list-tokens';
import { loadToken, presentToken, type Token } from './token-schemas';
import { keepEnded } from './update-token';

/** Brings a token's expiry forward. Like revoking, it only takes away, so an admin may do it to anyone's. */
export async function shortenToken(principal: Principal, id: string, expiresAt: Date): Promise<Token> {
  const { userId } = await requireToken(principal, id);
  if (principal.bounds.superseded) throw refuse('secret_superseded');
  return transact(async (tx) => {
    await lockCredentialsOf(tx, userId);
    const token = await tx.token.findUniqueOrThrow({ where: { id } });
    if (token.revokedAt) throw new Problem('CONFLICT', 'This token is revoked.');
    if (token.expiresAt && token.expiresAt < expiresAt)
      throw invalidField('expires_at', 'The token expires before then already.', 'CONFLICT');
    requireFutureExpiry(expiresAt, await databaseTime(tx));
    await keepEnded(tx, id, expiresAt);
    const row = await tx.token.update({ where: { id }, data: { expiresAt } });
    await recordAudit(tx, principal, {
      action: 'token_update',
      outcome: 'shortened',
      ...about(row, { expires_at: expiresAt }),
    });
    return presentToken(await loadToken(tx, id));
  });
}
