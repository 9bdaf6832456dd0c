import { aboutUser, recordAudit } from '@/lib/access/audit/record-audit';
import { handOut } from '@/lib/access/delegation/hand-out';
import { requireAdminInPerson } from '@/lib/access/delegation/rules';
import type { Principal } from '@/lib/access/rights/principal';
import { requireUser } from '@/lib/access/users/find-user';
import { lockUserForChange } from '@/lib/accounts/users/change-user';
import { keepingAnAdmin } from '@/lib/accounts/users/last-admin';
import { disablersOf } from '@/lib/accounts/users/user-schemas';
import { databaseTime } from '@/lib/platform/db/transaction';
import { Problem } from '@/lib/platform/errors/problem';

/** Makes the provider's identities lead to this account no longer, and ends the sessions that they opened. */
export function unlinkIdentity(principal: Principal, name: string): Promise<void> {
  return handOut(principal, async (tx, giver) => {
    // The account is then free for another identity to prove that it is theirs.
    requireAdminInPerson(giver, 'Unlinking a sign-on identity');
    await lockUserForChange(tx, (await requireUser(tx, name)).id);
    const user = await requireUser(tx, name);
    if (disablersOf(user).includes('deleted'))
      throw new Problem(
        'CONFLICT',
        'The identity provider deleted this user. The link keeps them out until it sends them again.',
      );
    const where = { userId: user.id };
    const { count } = await keepingAnAdmin(tx, user, () => tx.ssoIdentity.deleteMany({ where }));
    if (count === 0) throw new Problem('CONFLICT', 'No sign-on identity is linked to this user.');
    await tx.session.updateMany({
      where: { ...where, method: 'sso', revokedAt: null },
      data: { revokedAt: await databaseTime(tx) },
    });
    await recordAudit(tx, giver, { action: 'user_link', outcome: 'unlinked', ...aboutUser(user) });
  });
}
