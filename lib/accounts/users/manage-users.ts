import type { z } from 'zod';
import { recordAudit } from '@/lib/access/audit/record-audit';
import { handOut } from '@/lib/access/delegation/hand-out';
import { requireMayGiveAdmin } from '@/lib/access/delegation/rules';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import { requireUser } from '@/lib/access/users/find-user';
import { LOCAL_USER_ID } from '@/lib/access/users/local-user';
import { db } from '@/lib/platform/db/transaction';
import { Problem } from '@/lib/platform/errors/problem';
import {
  containing,
  readPage,
  uuidCursor,
  type Page,
  type SearchablePageQuery,
} from '@/lib/platform/schemas/paging';
import { lockUsers } from './create-user';
import { presentUser, type updateUserInput, type User } from './user-schemas';

export function listUsers(
  principal: Principal,
  { limit, cursor, q }: SearchablePageQuery,
): Promise<Page<User>> {
  requireScope(principal, 'admin');
  const where = { id: { gt: uuidCursor(cursor) ?? LOCAL_USER_ID }, username: q ? containing(q) : undefined };
  return readPage(
    limit,
    (take) => db().user.findMany({ where, orderBy: { id: 'asc' }, take }),
    (row) => row.id,
    presentUser,
  );
}

/** Every credential is checked against its user on every request, so disabling or demoting holds at once. */
export function updateUser(
  principal: Principal,
  name: string,
  input: z.infer<typeof updateUserInput>,
): Promise<User> {
  return handOut(principal, async (tx, giver) => {
    requireScope(giver, 'admin');
    await lockUsers(tx);
    const before = await requireUser(tx, name);
    if (before.id === LOCAL_USER_ID)
      throw new Problem('CONFLICT', "Open mode's local user cannot be changed.");
    if (input.role === 'admin' && before.role !== 'admin') requireMayGiveAdmin(giver);
    const user = await tx.user.update({ where: { id: before.id }, data: input });
    // Enabling ends them too, which catches a sign-in that was under way when the user was disabled.
    if (user.active !== before.active)
      await tx.session.updateMany({
        where: { userId: user.id, revokedAt: null },
        data: { revokedAt: new Date() },
      });
    if (
      before.role === 'admin' &&
      before.active &&
      (await tx.user.count({ where: { role: 'admin', active: true } })) === 0
    ) {
      throw new Problem('CONFLICT', 'This is the last active admin. Make another user an admin first.');
    }
    const outcome = user.active === before.active ? 'updated' : user.active ? 'enabled' : 'disabled';
    await recordAudit(tx, principal, {
      action: 'user_update',
      outcome,
      targetId: user.id,
      ownerId: user.id,
      details: { name: user.username, ...input },
    });
    return presentUser(user);
  });
}
