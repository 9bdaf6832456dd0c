import type { z } from 'zod';
import { libraryOwners } from '@/lib/access/audit/library-owners';
import { recordAudit, type Actor } from '@/lib/access/audit/record-audit';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import { findGroup, groupKey, lockGroups, requireGroup } from '@/lib/access/users/find-group';
import { refreshMemberships } from '@/lib/knowledge/libraries/memberships';
import { db, sqlOf, transact, type Transaction } from '@/lib/platform/db/transaction';
import { invalidField } from '@/lib/platform/errors/problem';
import type { Group as GroupRow } from '@/lib/platform/generated/client';
import {
  containing,
  readList,
  readSort,
  searchablePageQuery,
  sortField,
  uuidCursor,
  type Page,
} from '@/lib/platform/schemas/paging';
import { librariesOfGroup } from './group-members';
import { groupDetailSchema, presentGroup, WITH_COUNTS, type Group, type GroupDetail } from './group-schemas';

/** The caller holds `lockGroups`. */
export async function insertGroup(
  tx: Transaction,
  actor: Actor,
  name: string,
  provided?: Pick<GroupRow, 'externalId' | 'madeByScim'>,
): Promise<GroupRow> {
  if (await findGroup(tx, name)) throw invalidField('name', 'A group has this name already.', 'CONFLICT');
  const row = await tx.group.create({ data: { name, nameKey: groupKey(name), ...provided } });
  await recordAudit(tx, actor, {
    action: 'group_create',
    outcome: 'created',
    targetId: row.id,
    ownerId: null,
    details: { name },
  });
  return row;
}

export function createGroup(principal: Principal, name: string): Promise<Group> {
  requireScope(principal, 'admin');
  return transact(async (tx) => {
    await lockGroups(tx);
    return presentGroup({ ...(await insertGroup(tx, principal, name)), _count: { members: 0, grants: 0 } });
  });
}

export const groupListQuery = searchablePageQuery.extend({ sort: sortField('name', 'members', 'libraries') });

export function listGroups(
  principal: Principal,
  query: z.infer<typeof groupListQuery>,
): Promise<Page<Group>> {
  requireScope(principal, 'admin');
  const where = { name: query.q ? containing(query.q) : undefined };
  const [by, direction] = query.sort ? readSort(query.sort) : [];
  const orders = {
    name: { nameKey: direction },
    members: { members: { _count: direction } },
    libraries: { grants: { _count: direction } },
  };
  return readList(query, {
    fetch: ({ after, ...window }) =>
      db().group.findMany({
        where: { ...where, id: { gt: uuidCursor(after) } },
        orderBy: [...(by ? [orders[by]] : []), { id: 'asc' }],
        include: WITH_COUNTS,
        ...window,
      }),
    count: () => db().group.count({ where }),
    cursorOf: (row) => row.id,
    present: presentGroup,
  });
}

export async function getGroup(principal: Principal, name: string): Promise<GroupDetail> {
  requireScope(principal, 'admin');
  const group = await requireGroup(db(), name);
  const where = { groupId: group.id };
  const grants = await db().groupGrant.findMany({
    where,
    include: { library: true },
    orderBy: { library: { name: 'asc' } },
  });
  return groupDetailSchema.parse({
    ...presentGroup({
      ...group,
      _count: { members: await db().groupMember.count({ where }), grants: grants.length },
    }),
    libraries: grants.map(({ library, role }) => ({ ...library, role })),
  });
}

/** Its members keep what they were granted by name, or have through other groups. The caller holds `lockGroups`. */
export async function removeGroup(tx: Transaction, actor: Actor, group: GroupRow): Promise<void> {
  const uids = await librariesOfGroup(tx, group.id);
  const userIds = (await tx.groupMember.findMany({ where: { groupId: group.id } })).map(
    ({ userId }) => userId,
  );
  await tx.group.delete({ where: { id: group.id } });
  await refreshMemberships(tx, userIds, uids);
  await recordAudit(tx, actor, {
    action: 'group_delete',
    outcome: 'deleted',
    targetId: group.id,
    ownerId: null,
    readerIds: await libraryOwners(sqlOf(tx), ...uids),
    details: { name: group.name, members: userIds.length, libraries: uids.length },
  });
}

export function deleteGroup(principal: Principal, name: string): Promise<void> {
  requireScope(principal, 'admin');
  return transact(async (tx) => {
    await lockGroups(tx);
    await removeGroup(tx, principal, await requireGroup(tx, name));
  });
}
