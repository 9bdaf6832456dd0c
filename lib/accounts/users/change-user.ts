import type { z } from 'zod';
import { aboutUser, recordAudit, recordAudits, type Actor } from '@/lib/access/audit/record-audit';
import { lockCredentialsOf } from '@/lib/access/delegation/hand-out';
import { databaseTime, type Transaction } from '@/lib/platform/db/transaction';
import type { User } from '@/lib/platform/generated/client';
import { lockUsers, requireFreeUsername } from './create-user';
import { endHandedOut, endSeenJwts } from './end-handed-out';
import { keepingAnAdmin } from './last-admin';
import { disablersOf, type Disabler, type updateUserInput } from './user-schemas';

export type UserChanges = z.infer<typeof updateUserInput>;

/** Signing in and changing factors take turns on this, so that no session slips past a factor that is being added. */
export async function lockUserRow(tx: Transaction, userId: string): Promise<void> {
  await tx.$executeRaw`SELECT FROM app_user WHERE id = ${userId}::uuid FOR NO KEY UPDATE`;
}

/** Take this before disabling or demoting, so that a token or a link that the user is issuing at this moment is not missed. */
export async function lockUserForChange(tx: Transaction, userId: string): Promise<void> {
  await lockCredentialsOf(tx, userId);
  await lockUsers(tx);
  await lockUserRow(tx, userId);
}

const isActiveAdmin = ({ active, role }: User): boolean => active && role === 'admin';

/** `by` is who says that the user is active or not. Only an admin can be asked about the teams, so SCIM always gives them the grace. */
export async function changeUser(
  tx: Transaction,
  actor: Actor,
  before: User,
  input: UserChanges,
  by: Disabler = 'admin',
): Promise<User> {
  const { display_name: displayName, active, rotation_grace: grace, ...changes } = input;
  const renamed = input.username !== undefined && input.username !== before.username;
  if (renamed) await requireFreeUsername(tx, input.username as string);
  const others = disablersOf(before).filter((each) => each !== by);
  const standing =
    active === undefined
      ? {}
      : { active: active && others.length === 0, disabledBy: active ? others : [...others, by] };
  // Every credential is checked against its user on every request, so disabling or demoting holds at once.
  const user = await keepingAnAdmin(tx, before, () =>
    tx.user.update({ where: { id: before.id }, data: { ...changes, ...standing, displayName } }),
  );
  if (renamed) await tx.invitation.deleteMany({ where: { username: user.username, userId: null } });
  const ended =
    user.active !== before.active || user.role !== before.role ? await endHandedOut(tx, user.id) : [];
  const disabled = disablersOf(user).length > disablersOf(before).length;
  // Only at that step, so that tidying up after a leaver does not cut short a grace that is running.
  if (isActiveAdmin(before) && !isActiveAdmin(user))
    ended.push(...(await endSeenJwts(tx, user.id, grace || by !== 'admin' ? 'after grace' : 'at once')));
  // Enabling ends them too, which catches a sign-in that was under way when the user was disabled.
  if (user.active !== before.active)
    await tx.session.updateMany({
      where: { userId: user.id, revokedAt: null },
      data: { revokedAt: await databaseTime(tx) },
    });
  await recordAudits(tx, actor, ended);
  await recordAudit(tx, actor, {
    action: 'user_update',
    outcome: disabled ? 'disabled' : user.active && !before.active ? 'enabled' : 'updated',
    ...aboutUser(user, { ...input, ...(renamed && { was: before.username }) }),
  });
  return user;
}
