import { z } from 'zod';
import type { AuditAction, AuditOutcome } from '@/lib/access/audit/actions';
import { libraryOwners } from '@/lib/access/audit/library-owners';
import { recordAudit } from '@/lib/access/audit/record-audit';
import type { Principal } from '@/lib/access/rights/principal';
import { requireRole } from '@/lib/access/rights/require-role';
import { LIBRARY_ROLES, type LibraryRole } from '@/lib/access/rights/resolve-libraries';
import { requireUser } from '@/lib/access/users/find-user';
import { normaliseUsername } from '@/lib/access/users/username';
import { db, sqlOf, transact, type Transaction } from '@/lib/platform/db/transaction';
import { Problem } from '@/lib/platform/errors/problem';
import { refuse } from '@/lib/platform/errors/refusal';
import type { Prisma } from '@/lib/platform/generated/client';
import {
  containing,
  readPage,
  uuidCursor,
  type Page,
  type SearchablePageQuery,
} from '@/lib/platform/schemas/paging';

export const grantInput = z.strictObject({ role: z.enum(LIBRARY_ROLES) });
export const memberSchema = grantInput
  .extend({ username: z.string(), accepted: z.boolean(), active: z.boolean() })
  .strip();
export type Member = z.infer<typeof memberSchema>;

const WITH_USER = { user: true } as const;

function present({
  user,
  role,
  accepted,
}: Prisma.MembershipGetPayload<{ include: typeof WITH_USER }>): Member {
  return { username: user.username, role, accepted, active: user.active };
}

export async function listMembers(
  principal: Principal,
  uid: string,
  { limit, cursor, q }: SearchablePageQuery,
): Promise<Page<Member>> {
  await requireRole(db(), principal, uid, 'reader');
  const where = {
    libraryUid: uid,
    userId: { gt: uuidCursor(cursor) },
    user: q ? { username: containing(q) } : undefined,
  };
  return readPage(
    limit,
    (take) => db().membership.findMany({ where, orderBy: { userId: 'asc' }, take, include: WITH_USER }),
    (row) => row.userId,
    present,
  );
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
  const role = await requireRole(tx, principal, uid, leaving ? 'reader' : 'manager');
  const user = await requireUser(tx, name);
  const library = await tx.library.findUniqueOrThrow({
    where: { uid },
    include: { members: { where: { OR: [{ userId: user.id }, { role: 'owner' }] } } },
  });
  const from = library.members.find(({ userId }) => userId === user.id)?.role ?? null;
  if (!leaving && role !== 'owner' && [from, to].some((each) => each && each !== 'reader')) {
    throw refuse('role_too_low', {
      detail: 'A manager may grant and remove only the reader role. Ask an owner.',
    });
  }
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
  return { key: { userId: user.id, libraryUid: library.uid }, from, shared: library.shared, audit };
}

/** A token may still list a library that its user lost. A new grant must not put that library back before their agents unasked. */
async function awaitAcceptance(
  tx: Transaction,
  { userId, libraryUid }: { userId: string; libraryUid: string },
): Promise<void> {
  const change = {
    where: { userId, allowedLibraries: { has: libraryUid }, NOT: { awaitingLibraries: { has: libraryUid } } },
    data: { awaitingLibraries: { push: libraryUid } },
  };
  await tx.token.updateMany(change);
  await tx.connection.updateMany(change);
}

export function grantRole(
  principal: Principal,
  uid: string,
  name: string,
  role: LibraryRole,
): Promise<Member> {
  return transact(async (tx) => {
    const { key, from, shared, audit } = await requireMemberChange(tx, principal, uid, name, role);
    if (!from && !shared) await awaitAcceptance(tx, key);
    const row = await tx.membership.upsert({
      where: { userId_libraryUid: key },
      create: { ...key, role, accepted: false },
      update: { role },
      include: WITH_USER,
    });
    if (from !== role) await audit('member_grant', from ? 'changed' : 'granted');
    return present(row);
  });
}

export function removeMember(principal: Principal, uid: string, name: string): Promise<void> {
  return transact(async (tx) => {
    const { key, from, audit } = await requireMemberChange(tx, principal, uid, name, null);
    if (!from) return;
    await tx.membership.delete({ where: { userId_libraryUid: key } });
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
