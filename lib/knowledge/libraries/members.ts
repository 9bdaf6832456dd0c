import { z } from 'zod';
import type { AuditAction, AuditOutcome } from '@/lib/access/audit/actions';
import { libraryOwners } from '@/lib/access/audit/library-owners';
import { recordAudit } from '@/lib/access/audit/record-audit';
import type { Principal } from '@/lib/access/rights/principal';
import { requireRole, requireRoleOrRescue } from '@/lib/access/rights/require-role';
import { LIBRARY_ROLES, type LibraryRole } from '@/lib/access/rights/resolve-libraries';
import { isDisabled } from '@/lib/access/users/disabled';
import { requireHolder, requireUser } from '@/lib/access/users/find-user';
import { normaliseUsername } from '@/lib/access/users/username-rule';
import { db, sqlOf, transact, type Transaction } from '@/lib/platform/db/transaction';
import { Problem } from '@/lib/platform/errors/problem';
import { refuse } from '@/lib/platform/errors/refusal';
import type { Prisma } from '@/lib/platform/generated/client';
import {
  containing,
  readList,
  readSort,
  searchablePageQuery,
  sortField,
  uuidCursor,
  type Page,
} from '@/lib/platform/schemas/paging';
import { readGrantingGroups, setOwnRole } from './memberships';

export const grantInput = z.strictObject({ role: z.enum(LIBRARY_ROLES) });
export const memberSchema = grantInput
  .extend({
    username: z.string(),
    display_name: z.string().nullable(),
    accepted: z.boolean(),
    active: z.boolean(),
    groups: z.array(z.string()).describe('The groups that also give them a role here.'),
  })
  .strip();
export type Member = z.infer<typeof memberSchema>;

const WITH_USER = { user: true } as const;
type MemberRow = Prisma.MembershipGetPayload<{ include: typeof WITH_USER }>;

async function presenter(
  tx: Transaction,
  uid: string,
  userIds: string[],
): Promise<(row: MemberRow) => Member> {
  const groupsOf = await readGrantingGroups(userIds, [uid], tx);
  return ({ user, role, ownRole, accepted }) => ({
    username: user.username,
    display_name: user.displayName,
    role: ownRole ?? role,
    accepted,
    active: !isDisabled(user),
    groups: groupsOf(user.id, uid),
  });
}

export const memberListQuery = searchablePageQuery.extend({
  role: memberSchema.shape.role.optional(),
  sort: sortField('name', 'role'),
});

/** Those who were granted a role by name. */
export async function listMembers(
  principal: Principal,
  uid: string,
  query: z.infer<typeof memberListQuery>,
): Promise<Page<Member>> {
  await requireRole(db(), principal, uid, 'reader');
  const where = {
    libraryUid: uid,
    ownRole: query.role ?? { not: null },
    user: query.q ? { username: containing(query.q) } : undefined,
  };
  const [by, direction] = query.sort ? readSort(query.sort) : [];
  const orders = { name: { user: { username: direction } }, role: { ownRole: direction } };
  const page = await readList(query, {
    fetch: ({ after, ...window }) =>
      db().membership.findMany({
        where: { ...where, userId: { gt: uuidCursor(after) } },
        orderBy: [...(by ? [orders[by]] : []), { userId: 'asc' }],
        include: WITH_USER,
        ...window,
      }),
    count: () => db().membership.count({ where }),
    cursorOf: (row) => row.userId,
    present: (row) => row,
  });
  const userIds = page.data.map(({ userId }) => userId);
  return { ...page, data: page.data.map(await presenter(db(), uid, userIds)) };
}

/** For a user's role and a group's alike. Null stands for none. */
export function requireMayChangeRole(
  actors: LibraryRole,
  from: LibraryRole | null,
  to: LibraryRole | null,
): void {
  if (actors === 'owner' || [from, to].every((each) => !each || each === 'reader')) return;
  throw refuse('role_too_low', {
    detail: 'A manager may grant and remove only the reader role. Ask an owner.',
  });
}

/** `to` is null for a removal. Anyone may leave; a manager deals only in readers. */
async function requireMemberChange(
  tx: Transaction,
  principal: Principal,
  uid: string,
  name: string,
  to: LibraryRole | null,
) {
  const leaving = to === null && normaliseUsername(name) === principal.user.username;
  const role = await (to === 'owner' ? requireRoleOrRescue : requireRole)(
    tx,
    principal,
    uid,
    leaving ? 'reader' : 'manager',
  );
  const user = await (to ? requireUser : requireHolder)(tx, name);
  const library = await tx.library.findUniqueOrThrow({
    where: { uid },
    include: { members: { where: { OR: [{ userId: user.id }, { role: 'owner' }] } } },
  });
  const from = library.members.find(({ userId }) => userId === user.id)?.ownRole ?? null;
  if (!leaving) requireMayChangeRole(role, from, to);
  // Otherwise a manager by group could keep a way in for after they have left it.
  if (to && user.id === principal.user.id && role !== 'owner')
    throw refuse('role_too_low', { detail: 'Only an owner may change their own role. Ask one.' });
  if (from === 'owner' && to !== 'owner') {
    if (library.workspaceOwnerId === user.id)
      throw new Problem(
        'CONFLICT',
        "A workspace's owning user stays its owner. Delete the workspace instead.",
      );
    // An owner who never accepted may not know of the library, but is still someone who can delete it.
    if (library.members.length === 1)
      throw new Problem('CONFLICT', 'This is the last owner. Make someone else an owner first.');
  }
  const readerIds = library.members.filter((member) => member.role === 'owner').map(({ userId }) => userId);
  const audit = <Action extends AuditAction>(action: Action, outcome: AuditOutcome<Action>): Promise<void> =>
    recordAudit(tx, principal, {
      action,
      outcome,
      targetId: library.uid,
      ownerId: user.id,
      readerIds,
      details: { name: library.name, member: user.username, role: to ?? from },
    });
  return { key: { userId: user.id, libraryUid: library.uid }, from, audit };
}

export function grantRole(
  principal: Principal,
  uid: string,
  name: string,
  role: LibraryRole,
): Promise<Member> {
  return transact(async (tx) => {
    const { key, from, audit } = await requireMemberChange(tx, principal, uid, name, role);
    await setOwnRole(tx, key.userId, [uid], role);
    const row = await tx.membership.findUniqueOrThrow({
      where: { userId_libraryUid: key },
      include: WITH_USER,
    });
    const present = await presenter(tx, uid, [key.userId]);
    if (from !== role) await audit('member_grant', from ? 'changed' : 'granted');
    return present(row);
  });
}

export function removeMember(principal: Principal, uid: string, name: string): Promise<void> {
  return transact(async (tx) => {
    const { key, from, audit } = await requireMemberChange(tx, principal, uid, name, null);
    if (!from) {
      const [group] = (await readGrantingGroups([key.userId], [uid], tx))(key.userId, uid);
      if (!group) return;
      throw new Problem(
        'CONFLICT',
        `This role comes from the group "${group}". An admin can change who is in the group, and an owner can take the library from it.`,
      );
    }
    await setOwnRole(tx, key.userId, [uid], null);
    await audit('member_remove', 'removed');
  });
}

/** From now on the library counts among "all my libraries" in the user's tokens and connections. */
export function acceptLibrary(principal: Principal, uid: string): Promise<void> {
  return transact(async (tx) => {
    await requireRole(tx, principal, uid, 'reader');
    const { count } = await tx.membership.updateMany({
      where: { userId: principal.user.id, libraryUid: uid, accepted: false },
      data: { accepted: true },
    });
    if (count > 0)
      await recordAudit(tx, principal, {
        action: 'member_accept',
        outcome: 'accepted',
        targetId: uid.toLowerCase(),
        ownerId: principal.user.id,
        readerIds: await libraryOwners(sqlOf(tx), uid),
      });
  });
}
