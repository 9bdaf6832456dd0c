import { z } from 'zod';
import { aboutUser, recordAudit, type Actor } from '@/lib/access/audit/record-audit';
import { handOut } from '@/lib/access/delegation/hand-out';
import { requireAdminInPerson } from '@/lib/access/delegation/rules';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import { requireUser } from '@/lib/access/users/find-user';
import { LOCAL_USER_ID } from '@/lib/access/users/local-user';
import { checkPassword } from '@/lib/accounts/passwords/check-password';
import { hashPassword } from '@/lib/accounts/passwords/hash-password';
import { databaseTime, db, type Transaction } from '@/lib/platform/db/transaction';
import { invalidField, Problem } from '@/lib/platform/errors/problem';
import type { Prisma, User } from '@/lib/platform/generated/client';
import { text } from '@/lib/platform/schemas/fields';
import { newPassword } from './user-schemas';

export const changePasswordInput = z.strictObject({
  current_password: text(1024),
  new_password: newPassword,
});
export const resetLinkInput = z.strictObject({
  add_password: z
    .boolean()
    .nullish()
    .describe('Needed for an account that has no password, because the identity provider signs it in.'),
});
export const resetPasswordInput = resetLinkInput.extend({ password: newPassword });

/**
 * Call this in the transaction that stores a password. Whoever knew the old one may have signed in with it, so those
 * sessions end, and so does a reset link. `sessions` picks others than those of the password.
 */
export async function settlePasswordChange(
  tx: Transaction,
  actor: Actor,
  user: User,
  action: 'password_change' | 'password_reset',
  sessions: Prisma.SessionWhereInput = { method: 'password' },
): Promise<void> {
  const where = { ...sessions, userId: user.id, revokedAt: null };
  const { count } = await tx.session.updateMany({ where, data: { revokedAt: await databaseTime(tx) } });
  await tx.invitation.deleteMany({ where: { userId: user.id } });
  await recordAudit(tx, actor, { action, outcome: 'changed', ...aboutUser(user, { sessions_ended: count }) });
}

async function storePassword(
  principal: Principal,
  where: { id: string; passwordHash?: string | null },
  password: string,
  action: 'password_change' | 'password_reset',
): Promise<void> {
  const passwordHash = await hashPassword(password);
  await handOut(principal, async (tx, giver) => {
    requireScope(giver, action === 'password_reset' ? 'admin' : 'manage');
    const [user] = await tx.user.updateManyAndReturn({ where, data: { passwordHash } });
    if (!user)
      throw new Problem('CONFLICT', 'The password was changed a moment ago. Try again with the new one.');
    await settlePasswordChange(tx, principal, user, action, {
      method: 'password',
      id: { not: principal.credential.id },
    });
  });
}

export async function changePassword(
  principal: Principal,
  input: z.infer<typeof changePasswordInput>,
  address: string,
): Promise<void> {
  requireScope(principal, 'manage');
  const user = await checkPassword(principal.user.username, input.current_password, address);
  if (!user) throw invalidField('current_password', 'This is not your current password.');
  await storePassword(
    principal,
    { id: user.id, passwordHash: user.passwordHash },
    input.new_password,
    'password_change',
  );
}

export async function requireResettableUser(
  tx: Transaction,
  principal: Principal,
  name: string,
  { add_password: add }: z.infer<typeof resetLinkInput>,
): Promise<User> {
  requireAdminInPerson(principal, "Setting someone's password, or making a link that does,");
  const user = await requireUser(tx, name);
  // Otherwise an admin's open browser would be enough to take the account for good.
  if (user.id === principal.user.id)
    throw new Problem('CONFLICT', 'Change your own password under Settings, which asks for the current one.');
  if (user.id === LOCAL_USER_ID) throw new Problem('CONFLICT', "Open mode's local user has no password.");
  if (user.passwordHash === null && !add)
    throw invalidField(
      'add_password',
      'The identity provider signs this user in, and a password would let them in without it. If you mean that, send add_password, or --add-password on the command line.',
      'CONFLICT',
    );
  return user;
}

export async function resetPassword(
  principal: Principal,
  name: string,
  input: z.infer<typeof resetPasswordInput>,
): Promise<void> {
  const { id } = await requireResettableUser(db(), principal, name, input);
  await storePassword(principal, { id }, input.password, 'password_reset');
}
