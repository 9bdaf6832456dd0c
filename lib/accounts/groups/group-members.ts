import { libraryOwners } from '@/lib/access/audit/library-owners';
import { recordAudits, type AnyAuditEntry } from '@/lib/access/audit/record-audit';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import { lockGroups, requireGroup } from '@/lib/access/users/find-group';
import { requireUser } from '@/lib/access/users/find-user';
import { listUsers, type UserListQuery } from '@/lib/accounts/users/manage-users';
import type { User } from '@/lib/accounts/users/user-schemas';
import { refreshMemberships } from '@/lib/knowledge/libraries/memberships';
import { db, sqlOf, transact, type Transaction } from '@/lib/platform/db/transaction';
import type { Group } from '@/lib/platform/generated/client';
import type { Page } from '@/lib/platform/schemas/paging';

export async function librariesOfGroup(tx: Transaction, groupId: string): Promise<string[]> {
  return (await tx.groupGrant.findMany({ where: { groupId } })).map(({ libraryUid }) => libraryUid);
}

export async function listGroupMembers(
  principal: Principal,
  name: string,
  query: UserListQuery,
): Promise<Page<User>> {
  requireScope(principal, 'admin');
  return listUsers(principal, query, (await requireGroup(db(), name)).id);
}

/** Who puts users in a group. A provider takes back only what it gave, and an admin's removal takes back all. */
type MemberSource = 'admin' | 'sso' | 'scim';

export type Member = { id: string; username: string };

/** Gives the ids of the users who joined, or who left. */
type ChangeRows = (
  tx: Transaction,
  groupId: string,
  ids: string[],
  source: MemberSource,
) => Promise<string[]>;

const addRows: ChangeRows = async (tx, groupId, ids, source) => {
  await tx.groupMember.updateMany({
    where: { groupId, userId: { in: ids }, NOT: { sources: { has: source } } },
    data: { sources: { push: source } },
  });
  const added = await tx.groupMember.createManyAndReturn({
    data: ids.map((userId) => ({ groupId, userId, sources: [source] })),
    skipDuplicates: true,
  });
  return added.map(({ userId }) => userId);
};

const removeRows: ChangeRows = async (tx, groupId, ids, source) => {
  await tx.$executeRaw`
    UPDATE group_member SET sources = array_remove(sources, ${source}) WHERE group_id = ${groupId}::uuid AND user_id = ANY (${ids}::uuid[])`;
  const removed = await tx.$queryRaw<{ user_id: string }[]>`
    DELETE FROM group_member WHERE group_id = ${groupId}::uuid AND user_id = ANY (${ids}::uuid[]) AND (${source === 'admin'} OR sources = '{}')
    RETURNING user_id`;
  return removed.map((row) => row.user_id);
};

/** The caller holds `lockGroups`. Gives an audit entry for each user who joined or left. The owners of the group's libraries see those too. */
export async function changeGroupMembers(
  tx: Transaction,
  group: Group,
  users: Member[],
  belongs: boolean,
  source: MemberSource = 'admin',
): Promise<AnyAuditEntry[]> {
  if (users.length === 0) return [];
  const names = new Map(users.map(({ id, username }) => [id, username]));
  const changed = await (belongs ? addRows : removeRows)(tx, group.id, [...names.keys()], source);
  if (changed.length === 0) return [];
  const uids = await librariesOfGroup(tx, group.id);
  await refreshMemberships(tx, changed, uids);
  const readerIds = await libraryOwners(sqlOf(tx), ...uids);
  return changed.map((userId) => ({
    ...(belongs
      ? { action: 'group_member_add', outcome: 'added' }
      : { action: 'group_member_remove', outcome: 'removed' }),
    targetId: group.id,
    ownerId: userId,
    readerIds,
    details: { name: group.name, member: names.get(userId) },
  }));
}

/** Makes these the groups that a provider has the user in. The caller holds `lockGroups`. */
export async function setProvidedGroups(
  tx: Transaction,
  user: Member,
  wanted: Group[],
  source: 'sso' | 'scim',
): Promise<AnyAuditEntry[]> {
  const present = await tx.group.findMany({
    where: { members: { some: { userId: user.id, sources: { has: source } } } },
  });
  const notIn =
    (groups: Group[]) =>
    (group: Group): boolean =>
      !groups.some(({ id }) => id === group.id);
  const entries: AnyAuditEntry[] = [];
  // Joining comes first, so that a library which both groups have is never lost, and stays accepted.
  for (const group of wanted.filter(notIn(present)))
    entries.push(...(await changeGroupMembers(tx, group, [user], true, source)));
  for (const group of present.filter(notIn(wanted)))
    entries.push(...(await changeGroupMembers(tx, group, [user], false, source)));
  return entries;
}

export function setGroupMember(
  principal: Principal,
  name: string,
  username: string,
  belongs: boolean,
): Promise<void> {
  requireScope(principal, 'admin');
  return transact(async (tx) => {
    await lockGroups(tx);
    const [group, user] = [await requireGroup(tx, name), await requireUser(tx, username)];
    await recordAudits(tx, principal, await changeGroupMembers(tx, group, [user], belongs));
  });
}
