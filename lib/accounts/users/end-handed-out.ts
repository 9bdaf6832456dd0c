import { about, type AnyAuditEntry } from '@/lib/access/audit/record-audit';
import { endJwts, endJwtsAt, findJwts, jwtsSeenBy } from '@/lib/accounts/teams/end-jwts';
import { LIMITS } from '@/lib/platform/config/limits';
import { databaseTime, type Transaction } from '@/lib/platform/db/transaction';

/**
 * Ends the user's reset link, and whatever they gave to others as an admin and so know the secret of: invitations,
 * reset links and tokens. Gives an audit entry for each token.
 */
export async function endHandedOut(tx: Transaction, userId: string): Promise<AnyAuditEntry[]> {
  await tx.invitation.deleteMany({ where: { OR: [{ userId }, { issuerUserId: userId }] } });
  const tokens = await tx.token.updateManyAndReturn({
    where: { seenBy: userId, revokedAt: null },
    data: { revokedAt: await databaseTime(tx) },
  });
  return tokens.map((token) => ({
    action: 'token_revoke',
    outcome: 'revoked',
    ...about(token, { issued_by: token.issuerName }),
  }));
}

/** When the JWTs that an admin was shown for others end. The grace lets their teams be rotated without a stop. */
export type JwtEnding = 'at once' | 'after grace';

export async function endSeenJwts(
  tx: Transaction,
  userId: string,
  ending: JwtEnding,
): Promise<AnyAuditEntry[]> {
  const jwts = await findJwts(tx, jwtsSeenBy(userId), 'lock');
  return ending === 'at once'
    ? endJwts(tx, jwts)
    : endJwtsAt(tx, jwts, await databaseTime(tx, LIMITS.overlapSeconds));
}
