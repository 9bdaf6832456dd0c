import { z } from 'zod';
import { recordAudit } from '@/lib/access/audit/record-audit';
import { handOut } from '@/lib/access/delegation/hand-out';
import { requireMayGiveAdmin } from '@/lib/access/delegation/rules';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import { requireUser } from '@/lib/access/users/find-user';
import { checkPassword } from '@/lib/accounts/passwords/check-password';
import { hashPassword } from '@/lib/accounts/passwords/hash-password';
import { db } from '@/lib/platform/db/transaction';
import { invalidField, Problem } from '@/lib/platform/errors/problem';
import { text } from '@/lib/platform/schemas/fields';
import { newPassword } from './user-schemas';

export const changePasswordInput = z.strictObject({
  current_password: text(1024),
  new_password: newPassword,
});
export const resetPasswordInput = z.strictObject({ password: newPassword });

/** Whoever knew the old password may have signed in with it, so those sessions end in the same transaction. */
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
    // The row is locked by now, so the role cannot change. Changing one's own password has proved the old one.
    if (action === 'password_reset' && user.role === 'admin') requireMayGiveAdmin(giver);
    const others = {
      userId: user.id,
      method: 'password' as const,
      id: { not: principal.credential.id },
      revokedAt: null,
    };
    const { count } = await tx.session.updateMany({ where: others, data: { revokedAt: new Date() } });
    await recordAudit(tx, principal, {
      action,
      outcome: 'changed',
      targetId: user.id,
      ownerId: user.id,
      details: { name: user.username, sessions_ended: count },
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

export async function resetPassword(principal: Principal, name: string, password: string): Promise<void> {
  requireScope(principal, 'admin');
  const { id } = await requireUser(db(), name);
  // Otherwise an admin's open browser, or token, would be enough to take the account for good.
  if (id === principal.user.id)
    throw new Problem('CONFLICT', 'Change your own password under Settings, which asks for the current one.');
  await storePassword(principal, { id }, password, 'password_reset');
}
