import { z } from 'zod';
import { handOut } from '@/lib/access/delegation/hand-out';
import { requireMayGiveAdmin } from '@/lib/access/delegation/rules';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import { requireUser } from '@/lib/access/users/find-user';
import { LOCAL_USER_ID } from '@/lib/access/users/local-user';
import { db } from '@/lib/platform/db/transaction';
import { Problem } from '@/lib/platform/errors/problem';
import {
  containing,
  readList,
  readSort,
  searchablePageQuery,
  sortField,
  uuidCursor,
  type Page,
} from '@/lib/platform/schemas/paging';
import { changeUser, lockUserForChange, type UserChanges } from './change-user';
import { presentUser, role, type User } from './user-schemas';

export const userListQuery = searchablePageQuery.extend({
  status: z.enum(['active', 'disabled']).optional(),
  role: role.optional(),
  sort: sortField('name', 'created'),
});
export type UserListQuery = z.infer<typeof userListQuery>;

export function listUsers(principal: Principal, query: UserListQuery, groupId?: string): Promise<Page<User>> {
  requireScope(principal, 'admin');
  const { q, status } = query;
  const where = {
    id: { gt: LOCAL_USER_ID },
    active: status && status === 'active',
    role: query.role,
    groups: groupId ? { some: { groupId } } : undefined,
    OR: q
      ? [{ username: containing(q) }, { displayName: containing(q) }, { email: containing(q) }]
      : undefined,
  };
  const [by, direction] = readSort(query.sort ?? 'created');
  const orderBy = by === 'name' ? { username: direction } : { id: direction };
  return readList(query, {
    fetch: ({ after, ...window }) =>
      db().user.findMany({
        where: { ...where, id: { gt: uuidCursor(after) ?? LOCAL_USER_ID } },
        orderBy,
        ...window,
      }),
    count: () => db().user.count({ where }),
    cursorOf: (row) => row.id,
    present: presentUser,
  });
}

export function updateUser(principal: Principal, name: string, input: UserChanges): Promise<User> {
  return handOut(principal, async (tx, giver) => {
    requireScope(giver, 'admin');
    await lockUserForChange(tx, (await requireUser(tx, name)).id);
    const before = await requireUser(tx, name);
    if (before.id === LOCAL_USER_ID)
      throw new Problem('CONFLICT', "Open mode's local user cannot be changed.");
    if (input.role === 'admin' && before.role !== 'admin') requireMayGiveAdmin(giver);
    return presentUser(await changeUser(tx, principal, before, input));
  });
}
