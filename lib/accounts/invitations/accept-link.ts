import type { z } from 'zod';
import { recordAudits, type Actor, type AnyAuditEntry } from '@/lib/access/audit/record-audit';
import { hashSecret } from '@/lib/access/credentials/secrets';
import { openLinks } from '@/lib/access/state/links';
import { lockGroups } from '@/lib/access/users/find-group';
import { changeGroupMembers, librariesOfGroup } from '@/lib/accounts/groups/group-members';
import { hashPassword } from '@/lib/accounts/passwords/hash-password';
import { throttled } from '@/lib/accounts/passwords/throttle';
import { settlePasswordChange } from '@/lib/accounts/users/change-password';
import { insertUser, lockUsers } from '@/lib/accounts/users/create-user';
import { presentUser, type User } from '@/lib/accounts/users/user-schemas';
import { lockLibraryRows } from '@/lib/knowledge/libraries/memberships';
import { db, transact, type Transaction } from '@/lib/platform/db/transaction';
import { Problem } from '@/lib/platform/errors/problem';
import type { Invitation, Prisma, User as UserRow } from '@/lib/platform/generated/client';
import type { acceptInput, Link } from './invitation-schemas';

const deadLink = (): Problem =>
  new Problem(
    'FORBIDDEN',
    'This link is wrong, used or expired. Open the whole link, or ask an admin for a new one.',
  );

type OpenLink = Invitation & { user: UserRow | null };

async function findLink(tx: Transaction, secret: string): Promise<OpenLink | undefined> {
  const where = { ...(await openLinks(tx)), hash: hashSecret(secret.trim()) };
  return (await tx.invitation.findFirst({ where, include: { user: true } })) ?? undefined;
}

async function requireLink(secret: string, address: string): Promise<OpenLink> {
  const link = await throttled(address, undefined, () => findLink(db(), secret));
  if (!link) throw deadLink();
  return link;
}

/** Says whose password the link would set, and does not use it up. */
export async function checkLink(secret: string, address: string): Promise<Link> {
  const { user, username } = await requireLink(secret, address);
  return { kind: user ? 'reset' : 'invitation', username: user?.username ?? username };
}

/** Makes the invited user, in the invitation's groups. `account` says how they sign in. */
export async function joinInvited(
  tx: Transaction,
  { username, role, displayName, email, groupIds }: Invitation,
  account: Partial<Prisma.UserCreateInput>,
  actorFor: (user: UserRow) => Actor,
): Promise<UserRow> {
  await lockGroups(tx);
  const groups = await tx.group.findMany({ where: { id: { in: groupIds } } });
  // Others take a library's lock before that of the audit trail, which making the user takes.
  const uids = [];
  for (const { id } of groups) uids.push(...(await librariesOfGroup(tx, id)));
  await lockLibraryRows(tx, uids);
  const user = await insertUser(tx, actorFor, { username, role, displayName, email, ...account });
  const entries: AnyAuditEntry[] = [];
  for (const group of groups) entries.push(...(await changeGroupMembers(tx, group, [user], true)));
  await recordAudits(tx, actorFor(user), entries);
  return user;
}

/** Makes the invited user, or sets the password of the one whom a reset link is for. */
export async function acceptLink(
  { secret, password }: z.infer<typeof acceptInput>,
  { requestId, address }: { requestId: string; address: string },
): Promise<User> {
  await requireLink(secret, address);
  const passwordHash = await hashPassword(password);
  return transact(async (tx) => {
    await lockUsers(tx);
    const link = await findLink(tx, secret);
    if (!link || (await tx.invitation.deleteMany({ where: { id: link.id } })).count === 0) throw deadLink();
    const credential = { kind: link.userId ? 'reset_link' : 'invitation', id: link.id };
    const actorFor = (user: UserRow): Actor => ({ requestId, user, credential });
    if (!link.userId) return presentUser(await joinInvited(tx, link, { passwordHash }, actorFor));
    const user = await tx.user.update({ where: { id: link.userId }, data: { passwordHash } });
    await settlePasswordChange(tx, actorFor(user), user, 'password_reset');
    return presentUser(user);
  });
}
