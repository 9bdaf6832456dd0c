import { isDeepStrictEqual } from 'node:util';
import { aboutUser, recordAudit, recordAudits } from '@/lib/access/audit/record-audit';
import { lockGroups } from '@/lib/access/users/find-group';
import { findUser } from '@/lib/access/users/find-user';
import { normaliseUsername } from '@/lib/access/users/username-rule';
import { setProvidedGroups } from '@/lib/accounts/groups/group-members';
import { isInvitationFor } from '@/lib/accounts/users/aliases';
import { changeUser, lockUserForChange, type UserChanges } from '@/lib/accounts/users/change-user';
import { insertUser, lockUsers } from '@/lib/accounts/users/create-user';
import { findInvitation, freeUsername } from '@/lib/accounts/users/provided-names';
import { disablersOf } from '@/lib/accounts/users/user-schemas';
import { db, transact, type Transaction } from '@/lib/platform/db/transaction';
import type { ScimUser, User } from '@/lib/platform/generated/client';
import { isUuid } from '@/lib/platform/schemas/fields';
import { USER_ATTRIBUTES } from './attributes';
import type { Provisioner } from './provisioner';
import { presentResource, type Narrowing, type Resource, type ResourceType } from './resource-type';
import { findEarlierAccount, setOtherAccounts, setProvidedStanding } from './same-person';
import { noSuchResource, scimProblem } from './scim-problem';
import { aliasesOfUser, parseUser, profileOf, type UserAttributes } from './user-attributes';

// A client sees only the users whom it has sent, so no account that an admin made is within its reach.

type Managed = ScimUser & { user: User };

function present({ attributes, user, updatedAt }: Managed, isActive = user.active): Resource {
  const stored = attributes as UserAttributes;
  const active = stored.active === undefined ? undefined : isActive;
  return presentResource('User', user.id, { ...stored, active }, user.createdAt, updatedAt);
}

async function lockManaged(tx: Transaction, id: string): Promise<Managed> {
  if (!isUuid(id)) throw noSuchResource('user');
  await lockUserForChange(tx, id.toLowerCase());
  const row = await tx.scimUser.findFirst({ where: { userId: id, deleted: false }, include: { user: true } });
  if (!row) throw noSuchResource('user');
  return row;
}

async function requireFreeUserName(
  tx: Transaction,
  { userName }: UserAttributes,
  userId?: string,
): Promise<void> {
  const holder = await tx.scimUser.findFirst({
    where: { nameKey: normaliseUsername(userName), deleted: false },
  });
  if (holder && holder.userId !== userId)
    throw scimProblem('uniqueness', 'A user has this userName already.');
}

/**
 * A name that another of the client's users has, or that someone else is invited under, gets an ending. A deleted account
 * gives its name up, or whoever disables that name would miss the person who now goes by it. Anyone else's is a conflict.
 */
async function usernameFor(
  tx: Transaction,
  provisioner: Provisioner,
  sent: UserAttributes,
  own?: User,
): Promise<string> {
  const wanted = profileOf(sent).username;
  const holder = await findUser(tx, wanted);
  if (!holder) {
    const invitation = await findInvitation(tx, wanted);
    return !invitation || isInvitationFor(invitation, aliasesOfUser(sent))
      ? wanted
      : freeUsername(tx, wanted);
  }
  if (holder.id === own?.id) return wanted;
  if (disablersOf(holder).includes('deleted')) {
    await changeUser(tx, provisioner, holder, { username: await freeUsername(tx, wanted) });
    return wanted;
  }
  if (await tx.scimUser.findUnique({ where: { userId: holder.id } })) return freeUsername(tx, wanted);
  const why = holder.passwordHash ? 'has a password' : 'is not known to be this person';
  throw scimProblem(
    'uniqueness',
    `The account "${wanted}" ${why}, so SCIM does not take it over. An admin can rename it.`,
  );
}

/** Only what the client has changed is applied, so an admin's edit lasts until the provider has news. */
async function changesFor(
  tx: Transaction,
  provisioner: Provisioner,
  user: User,
  before: ScimUser | null,
  sent: UserAttributes,
): Promise<UserChanges> {
  const now = profileOf(sent);
  const was = before
    ? profileOf(before.attributes as UserAttributes)
    : { ...now, displayName: null, email: null };
  const changes: UserChanges = {};
  if (now.username !== was.username) changes.username = await usernameFor(tx, provisioner, sent, user);
  if (now.displayName !== was.displayName && now.displayName !== user.displayName)
    changes.display_name = now.displayName;
  if (now.email !== was.email && now.email !== user.email) changes.email = now.email;
  return changes;
}

async function store(
  tx: Transaction,
  provisioner: Provisioner,
  user: User,
  sent: UserAttributes,
): Promise<Resource> {
  const userId = user.id;
  await requireFreeUserName(tx, sent, userId);
  const before = await tx.scimUser.findUnique({ where: { userId } });
  const changes = await changesFor(tx, provisioner, user, before, sent);
  if (Object.keys(changes).length > 0) await changeUser(tx, provisioner, user, changes);
  const resumed = sent.active && disablersOf(user).includes('scim');
  if (sent.active !== undefined)
    await setProvidedStanding(tx, provisioner, user, sent.active ? 'active' : 'inactive');
  // New aliases would let the client choose who first signs in as an admin, or to an account that has a password.
  const guarded = user.role === 'admin' || user.passwordHash !== null;
  const aliases = guarded && before ? before.aliases : aliasesOfUser(sent);
  if (!before || !isDeepStrictEqual(aliases, before.aliases))
    await recordAudit(tx, provisioner, {
      action: 'user_link',
      outcome: 'linked',
      targetId: userId,
      ownerId: userId,
      details: {
        name: changes.username ?? user.username,
        user_name: sent.userName,
        external_id: sent.externalId,
      },
    });
  const data = {
    nameKey: normaliseUsername(sent.userName),
    externalId: sent.externalId ?? null,
    attributes: sent,
    aliases,
  };
  const row = await tx.scimUser.upsert({
    where: { userId },
    create: { userId, ...data },
    update: data,
    include: { user: true },
  });
  if (sent.active === false || resumed)
    await setOtherAccounts(tx, provisioner, aliases, resumed ? 'active' : 'inactive');
  return present(row);
}

function create(provisioner: Provisioner, body: unknown): Promise<Resource> {
  const parsed = parseUser(body);
  const sent = { ...parsed, active: parsed.active ?? true };
  return transact(async (tx) => {
    await requireFreeUserName(tx, sent);
    // Looked for twice, because an account's own lock must be taken before that of all users.
    const likely = await findEarlierAccount(tx, sent);
    await (likely ? lockUserForChange(tx, likely.id) : lockUsers(tx));
    const earlier = await findEarlierAccount(tx, sent);
    if (earlier) return store(tx, provisioner, earlier, sent);
    const profile = profileOf(sent);
    const data = { ...profile, username: await usernameFor(tx, provisioner, sent) };
    return store(tx, provisioner, await insertUser(tx, () => provisioner, data), sent);
  });
}

const update: ResourceType['update'] = (provisioner, id, change) => {
  return transact(async (tx) => {
    const row = await lockManaged(tx, id);
    // A patch starts from what the client has said, or an admin's disabling would become the client's too.
    const asSaid = present(row, !disablersOf(row.user).includes('scim'));
    return store(tx, provisioner, row.user, parseUser(change(asSaid)));
  });
};

/** The account ends for good. It is kept, so that an admin can hand on what it owns. */
function remove(provisioner: Provisioner, id: string): Promise<void> {
  return transact(async (tx) => {
    const { user, aliases } = await lockManaged(tx, id);
    await lockGroups(tx);
    await recordAudits(tx, provisioner, await setProvidedGroups(tx, user, [], 'scim'));
    await setProvidedStanding(tx, provisioner, user, 'deleted');
    await setOtherAccounts(tx, provisioner, aliases, 'deleted');
    await tx.scimUser.update({ where: { userId: user.id }, data: { deleted: true } });
    await recordAudit(tx, provisioner, { action: 'user_link', outcome: 'unlinked', ...aboutUser(user) });
  });
}

async function list(_provisioner: Provisioner, { id, username, externalid }: Narrowing): Promise<Resource[]> {
  if (id !== undefined && !isUuid(id)) return [];
  const rows = await db().scimUser.findMany({
    where: {
      deleted: false,
      userId: id,
      nameKey: username && normaliseUsername(username),
      externalId: externalid,
    },
    include: { user: true },
    orderBy: { userId: 'asc' },
  });
  return rows.map((row) => present(row));
}

export const USERS: ResourceType = {
  name: 'User',
  attributes: USER_ATTRIBUTES,
  list,
  create,
  update,
  remove,
};
