import { isSecondFactorRequired } from '@/lib/access/users/second-factor';
import { hasFactor } from '@/lib/accounts/factors/change-factors';
import { spendRecoveryCode } from '@/lib/accounts/factors/recovery-codes';
import { spendTotpCode } from '@/lib/accounts/factors/totp';
import { checkPassword } from '@/lib/accounts/passwords/check-password';
import { throttledCode } from '@/lib/accounts/passwords/throttle';
import { lockUserRow } from '@/lib/accounts/users/change-user';
import { db, transact, type Transaction } from '@/lib/platform/db/transaction';
import { Problem } from '@/lib/platform/errors/problem';
import { refuse } from '@/lib/platform/errors/refusal';
import type { Totp, User } from '@/lib/platform/generated/client';
import { insertSession, type NewSession, type SignInContext } from './insert-session';

const findTotp = (tx: Transaction, userId: string): Promise<Totp | null> =>
  tx.totp.findFirst({ where: { userId, confirmedAt: { not: null } } });

/** Gives undefined if the user has a factor and the code is not one of theirs. */
function openSession(user: User, code: string, context: SignInContext): Promise<NewSession | undefined> {
  return transact(async (tx) => {
    await lockUserRow(tx, user.id);
    // A password change that lands while the old password is being checked must not miss this session.
    if ((await tx.user.count({ where: { id: user.id, passwordHash: user.passwordHash } })) === 0)
      throw refuse('sign_in_failed');
    const proof = { user, method: 'password' } as const;
    if (!(await hasFactor(tx, user.id))) {
      const session = await insertSession(tx, proof, context);
      return isSecondFactorRequired(user.role) ? { ...session, must_enrol: true } : session;
    }
    const totp = await findTotp(tx, user.id);
    if (totp && (await spendTotpCode(tx, totp, code)))
      return insertSession(tx, { ...proof, details: { factor: 'totp' } }, context);
    if (await spendRecoveryCode(tx, user.id, code))
      return insertSession(tx, { ...proof, details: { factor: 'recovery_code' } }, context);
    return undefined;
  });
}

/** The only way from a password to a session. A code is looked at only after the password has proved right. */
export async function signInWithPassword(
  { username, password, code }: { username: string; password: string; code: string },
  context: SignInContext,
): Promise<NewSession> {
  const user = await checkPassword(username, password, context.address);
  if (!user) throw refuse('sign_in_failed');
  const totp = await findTotp(db(), user.id);
  const credential = { userId: user.id, kind: 'password', id: user.id, name: `Password of ${user.username}` };
  const attempt = (): Promise<NewSession | undefined> => openSession(user, code, context);
  // The count outlasts a change of password, which could otherwise be repeated in order to go on guessing.
  const session = await (code
    ? throttledCode(credential, totp?.sealedSeed ?? 'recovery codes', attempt)
    : attempt());
  if (session) return session;
  if (code) throw refuse('code_wrong', { credential });
  throw new Problem(
    'SECOND_FACTOR_REQUIRED',
    totp
      ? 'This account has a second factor. Also send the code from its authenticator app, or a recovery code, as "code".'
      : 'This account has a passkey. Sign in with that in a browser, or also send a recovery code as "code".',
  );
}
