import { handOut, lockCredentialsOf } from '@/lib/access/delegation/hand-out';
import { requireAdminInPerson } from '@/lib/access/delegation/rules';
import type { Principal } from '@/lib/access/rights/principal';
import { requireUser } from '@/lib/access/users/find-user';
import { lockUserRow } from '@/lib/accounts/users/change-user';
import { Problem } from '@/lib/platform/errors/problem';
import { hasFactor, settleFactorChange } from './change-factors';

/** For someone who has lost their devices and their recovery codes. Gives whether they had a factor. */
export function resetSecondFactor(principal: Principal, name: string): Promise<{ removed: boolean }> {
  return handOut(principal, async (tx, giver) => {
    requireAdminInPerson(giver, 'Resetting a second factor');
    const user = await requireUser(tx, name);
    if (user.id === giver.user.id)
      throw new Problem('CONFLICT', 'Change your own factors under Settings, which asks for your password.');
    await lockCredentialsOf(tx, user.id);
    await lockUserRow(tx, user.id);
    const removed = await hasFactor(tx, user.id);
    const where = { userId: user.id };
    await tx.totp.deleteMany({ where });
    await tx.passkey.deleteMany({ where });
    if (removed)
      await settleFactorChange(tx, giver, user, {
        action: 'second_factor_reset',
        outcome: 'removed',
        endSessions: true,
      });
    return { removed };
  });
}
