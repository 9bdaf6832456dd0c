import { z } from 'zod';
import { libraryOwners } from '@/lib/access/audit/library-owners';
import { recordAudit } from '@/lib/access/audit/record-audit';
import type { Principal } from '@/lib/access/rights/principal';
import { requireRole } from '@/lib/access/rights/require-role';
import { lockGroups, requireGroup } from '@/lib/access/users/find-group';
import { db, sqlOf, transact } from '@/lib/platform/db/transaction';
import {
  containing,
  readList,
  uuidCursor,
  type Page,
  type SearchablePageQuery,
} from '@/lib/platform/schemas/paging';
import { requireMayChangeRole } from './members';
import { refreshMemberships } from './memberships';

export const groupGrantInput = z.strictObject({
  role: z.enum(['reader', 'manager'], 'A group can be a reader or a manager, and never an owner.'),
});
export const groupGrantSchema = groupGrantInput.extend({ name: z.string(), member_count: z.int() }).strip();
export type GroupGrant = z.infer<typeof groupGrantSchema>;

export async function listGroupGrants(
  principal: Principal,
  uid: string,
  query: SearchablePageQuery,
): Promise<Page<GroupGrant>> {
  await requireRole(db(), principal, uid, 'reader');
  const where = { libraryUid: uid, group: query.q ? { name: containing(query.q) } : undefined };
  const include = { group: { include: { _count: { select: { members: true } } } } };
  return readList(query, {
    fetch: ({ after, ...window }) =>
      db().groupGrant.findMany({
        where: { ...where, groupId: { gt: uuidCursor(after) } },
        orderBy: { groupId: 'asc' },
        include,
        ...window,
      }),
    count: () => db().groupGrant.count({ where }),
    cursorOf: (row) => row.groupId,
    present: ({ group, role }) =>
      groupGrantSchema.parse({ name: group.name, role, member_count: group._count.members }),
  });
}

/** With null, it takes the group's role away. The rules are those for a user's role. */
export async function setGroupRole(
  principal: Principal,
  uid: string,
  name: string,
  role: GroupGrant['role'] | null,
): Promise<Omit<GroupGrant, 'role'>> {
  // A stranger must not get as far as the lock.
  await requireRole(db(), principal, uid, 'manager');
  return transact(async (tx) => {
    await lockGroups(tx);
    const actors = await requireRole(tx, principal, uid, 'manager');
    const [group, library] = [
      await requireGroup(tx, name),
      await tx.library.findUniqueOrThrow({ where: { uid } }),
    ];
    const key = { libraryUid: library.uid, groupId: group.id };
    const from = (await tx.groupGrant.findFirst({ where: key }))?.role ?? null;
    requireMayChangeRole(actors, from, role);
    const userIds = (await tx.groupMember.findMany({ where: { groupId: group.id } })).map(
      ({ userId }) => userId,
    );
    if (from !== role) {
      await tx.groupGrant.deleteMany({ where: key });
      if (role) await tx.groupGrant.create({ data: { ...key, role } });
      await refreshMemberships(tx, userIds, [library.uid]);
      await recordAudit(tx, principal, {
        action: 'group_grant',
        outcome: role ? (from ? 'changed' : 'granted') : 'removed',
        targetId: library.uid,
        ownerId: null,
        readerIds: await libraryOwners(sqlOf(tx), library.uid),
        details: { name: library.name, group: group.name, role: role ?? from },
      });
    }
    return { name: group.name, member_count: userIds.length };
  });
}
