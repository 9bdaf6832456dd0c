import { z } from 'zod';
import { handOut, type Giver } from '@/lib/access/delegation/hand-out';
import { requireAdminInPerson } from '@/lib/access/delegation/rules';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import { requireUser } from '@/lib/access/users/find-user';
import { LOCAL_USER_ID } from '@/lib/access/users/local-user';
import { anyOf, hasLowerText, hasText, readSqlList, sql } from '@/lib/platform/db/sql-list';
import { db, type Transaction } from '@/lib/platform/db/transaction';
import { Problem } from '@/lib/platform/errors/problem';
import type { User as UserRow } from '@/lib/platform/generated/client';
import { searchablePageQuery, sortField, type Page } from '@/lib/platform/schemas/paging';
import { changeUser, lockUserForChange, type UserChanges } from './change-user';
import { isProvisioned } from './is-provisioned';
import { disablersOf, presentUser, role, type User } from './user-schemas';

export const userListQuery = searchablePageQuery.extend({
  status: z.enum(['active', 'disabled']).optional(),
  role: role.optional(),
  sort: sortField('name', 'created'),
});
export type UserListQuery = z.infer<typeof userListQuery>;

export function listUsers(principal: Principal, query: UserListQuery, groupId?: string): Promise<Page<User>> {
  requireScope(principal, 'admin');
  const { q, status } = query;
  return readSqlList(query, {
    table: 'app_user',
    key: 'id',
    oldestFirst: true,
    where: [
      sql`t.id <> ${LOCAL_USER_ID}::uuid`,
      q && anyOf(hasLowerText('t.username', q), hasText('t.display_name', q), hasText('t.email', q)),
      status && sql`t.active = ${status === 'active'}`,
      query.role && sql`t.role = ${query.role}::user_role`,
      groupId && sql`t.id IN (SELECT user_id FROM group_member WHERE group_id = ${groupId}::uuid)`,
    ],
    sorts: { name: { by: 't.username' }, created: { by: 't.id' } },
    load: (ids) => db().user.findMany({ where: { id: { in: ids } } }),
    present: presentUser,
  });
}

/** An admin's own disabling can be lifted while SCIM's stands, and the answer then shows that the user is still not active. */
function requireEnableable(user: UserRow): void {
  const disablers = disablersOf(user);
  if (disablers.includes('deleted'))
    throw new Problem(
      'CONFLICT',
      'The identity provider deleted this user, which ended the account for good. You can still transfer what it owns.',
    );
  if (disablers.includes('scim') && !disablers.includes('admin'))
    throw new Problem(
      'CONFLICT',
      'The identity provider has deactivated this user, so only it can activate them again.',
    );
}

/** For an account that SCIM disabled and cannot enable, as when only its address matched or SCIM has been turned off. */
function takeOverDisabling(tx: Transaction, giver: Giver, { id }: UserRow): Promise<UserRow> {
  requireAdminInPerson(giver, 'Enabling someone whom the identity provider deactivated');
  return tx.user.update({ where: { id }, data: { disabledBy: ['admin'] } });
}

export function updateUser(principal: Principal, name: string, input: UserChanges): Promise<User> {
  return handOut(principal, async (tx, giver) => {
    requireScope(giver, 'admin');
    await lockUserForChange(tx, (await requireUser(tx, name)).id);
    let before = await requireUser(tx, name);
    if (before.id === LOCAL_USER_ID)
      throw new Problem('CONFLICT', "Open mode's local user cannot be changed.");
    if (input.role && input.role !== before.role) requireAdminInPerson(giver, 'Changing who is an admin');
    if (input.active && !before.active) {
      if (before.role === 'admin') requireAdminInPerson(giver, 'Enabling an admin');
      if (disablersOf(before).join() === 'scim' && !(await isProvisioned(tx, before.id)))
        before = await takeOverDisabling(tx, giver, before);
      requireEnableable(before);
    }
    return presentUser(await changeUser(tx, principal, before, input));
  });
}
