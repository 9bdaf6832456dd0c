import { recordAudit, type AnyAuditEntry } from '@/lib/access/audit/record-audit';
import { handOut } from '@/lib/access/delegation/hand-out';
import { requireSignedIn, type Principal } from '@/lib/access/rights/principal';
import { hasSecondFactor } from '@/lib/access/users/second-factor';
import { checkPassword } from '@/lib/accounts/passwords/check-password';
import { lockUserRow } from '@/lib/accounts/users/change-user';
import { databaseTime, db, type Transaction } from '@/lib/platform/db/transaction';
import { invalidField, Problem } from '@/lib/platform/errors/problem';

export async function hasFactor(tx: Transaction, userId: string): Promise<boolean> {
  return (
    (await tx.$executeRawUnsafe(
      `SELECT FROM app_user u WHERE id = $1::uuid AND ${hasSecondFactor('u')}`,
      userId,
    )) > 0
  );
}

/** Factors belong to the person, so neither a token nor a session made from one may see or change them. */
export function requirePerson(principal: Principal): void {
  if (!principal.mustEnrol) requireSignedIn(principal);
}

/** A browser that was left open must not be enough to add a factor or take one away. */
export async function requirePassword(
  principal: Principal,
  password: string,
  address: string,
): Promise<void> {
  requirePerson(principal);
  const { username, passwordHash } = await db().user.findUniqueOrThrow({ where: { id: principal.user.id } });
  // A passkey would let someone whom the provider has removed go on signing in.
  if (!passwordHash)
    throw new Problem(
      'CONFLICT',
      'This account has no password, so its second factor is up to its sign-on provider.',
    );
  if (!(await checkPassword(username, password, address)))
    throw invalidField('password', 'This is not your password.');
}

/** `work` learns whether the user had no factor until now. */
export function changeOwnFactors<T>(
  principal: Principal,
  work: (tx: Transaction, first: boolean) => Promise<T>,
): Promise<T> {
  return handOut(principal, async (tx, giver) => {
    requirePerson(giver);
    await lockUserRow(tx, giver.user.id);
    return work(tx, !(await hasFactor(tx, giver.user.id)));
  });
}

type FactorEntry = Pick<AnyAuditEntry, 'action' | 'outcome' | 'details'>;

/**
 * Call this last. Other sessions end when a first factor is added, since they never showed one, and when a factor is
 * removed, since they may have come from a lost device.
 */
export async function settleFactorChange(
  tx: Transaction,
  principal: Principal,
  user: { id: string; username: string },
  { endSessions, details, ...entry }: FactorEntry & { endSessions: boolean },
): Promise<void> {
  const userId = user.id;
  if (!(await hasFactor(tx, userId))) await tx.recoveryCode.deleteMany({ where: { userId } });
  const others = { userId, id: { not: principal.credential.id }, revokedAt: null };
  const { count } = endSessions
    ? await tx.session.updateMany({
        where: { ...others, method: { in: ['password', 'passkey'] } },
        data: { revokedAt: await databaseTime(tx) },
      })
    : { count: 0 };
  await recordAudit(tx, principal, {
    ...entry,
    targetId: userId,
    ownerId: userId,
    details: { name: user.username, ...details, sessions_ended: count },
  });
}
