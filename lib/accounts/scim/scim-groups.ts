import { z } from 'zod';
import { recordAudits, type AnyAuditEntry } from '@/lib/access/audit/record-audit';
import { findGroup, groupKey, lockGroups } from '@/lib/access/users/find-group';
import { changeGroupMembers, type Member } from '@/lib/accounts/groups/group-members';
import { groupName } from '@/lib/accounts/groups/group-schemas';
import { insertGroup, removeGroup } from '@/lib/accounts/groups/groups';
import { LIMITS } from '@/lib/platform/config/limits';
import { db, transact, type Transaction } from '@/lib/platform/db/transaction';
import type { Group, Prisma } from '@/lib/platform/generated/client';
import { isUuid, reference, text } from '@/lib/platform/schemas/fields';
import { GROUP_ATTRIBUTES } from './attributes';
import type { Provisioner } from './provisioner';
import {
  parseResource,
  presentResource,
  scimUrl,
  type Narrowing,
  type Resource,
  type ResourceType,
} from './resource-type';
import { noSuchResource, scimProblem } from './scim-problem';

// A client sees every group, so that it can fill one that an admin made, but not rename or delete it.
// Of the members it sees only those that it added.

const groupInput = z.object({
  displayName: groupName,
  externalId: text(LIMITS.scimTextChars).optional(),
  members: z.array(z.object({ value: reference })).default([]),
});

async function membersOf(tx: Transaction, groupIds: string[]): Promise<(group: Group) => Member[]> {
  const rows = await tx.$queryRaw<{ id: string; members: Member[] }[]>`
    SELECT group_id AS id, json_agg(json_build_object('id', u.id, 'username', u.username) ORDER BY u.id) AS members
    FROM group_member JOIN app_user u ON u.id = user_id WHERE group_id = ANY (${groupIds}::uuid[]) AND 'scim' = ANY (sources) GROUP BY 1`;
  const byGroup = new Map(rows.map(({ id, members }) => [id, members]));
  return ({ id }) => byGroup.get(id) ?? [];
}

function present({ id, name, externalId, createdAt }: Group, users: Member[]): Resource {
  const members = users.map((user) => ({
    value: user.id,
    $ref: scimUrl(`Users/${user.id}`),
    display: user.username,
  }));
  return presentResource(
    'Group',
    id,
    { displayName: name, externalId: externalId ?? undefined, members },
    createdAt,
  );
}

/** A user whom the client has deleted is left out, since it may go on listing them for a while. */
async function requireMembers(tx: Transaction, sent: { value: string }[]): Promise<Member[]> {
  const ids = sent.map(({ value }) => value);
  const rows = await tx.$queryRaw<(Member & { deleted: boolean })[]>`
    SELECT id, username, deleted FROM scim_user JOIN app_user ON id = user_id WHERE id = ANY (${ids.filter(isUuid)}::uuid[]) ORDER BY id`;
  const known = new Set(rows.map(({ id }) => id));
  const unknown = ids.find((id) => !known.has(id));
  if (unknown !== undefined)
    throw scimProblem(
      'invalidValue',
      `The member "${unknown}" is not the id of a SCIM user. A group cannot hold groups.`,
    );
  return rows.filter(({ deleted }) => !deleted);
}

async function requireFreeName(tx: Transaction, name: string, ownId?: string): Promise<void> {
  const holder = await findGroup(tx, name);
  if (holder && holder.id !== ownId) throw scimProblem('uniqueness', 'A group has this displayName already.');
}

async function lockGroup(tx: Transaction, id: string): Promise<Group> {
  await lockGroups(tx);
  const group = isUuid(id) && (await tx.group.findUnique({ where: { id } }));
  if (!group) throw noSuchResource('group');
  return group;
}

function create(provisioner: Provisioner, body: unknown): Promise<Resource> {
  const sent = parseResource(groupInput, GROUP_ATTRIBUTES, body);
  return transact(async (tx) => {
    await lockGroups(tx);
    await requireFreeName(tx, sent.displayName);
    const members = await requireMembers(tx, sent.members);
    const group = await insertGroup(tx, provisioner, sent.displayName, {
      externalId: sent.externalId ?? null,
      madeByScim: true,
    });
    await recordAudits(tx, provisioner, await changeGroupMembers(tx, group, members, true, 'scim'));
    return present(group, members);
  });
}

function without(users: Member[], others: Member[]): Member[] {
  const ids = new Set(others.map(({ id }) => id));
  return users.filter(({ id }) => !ids.has(id));
}

const update: ResourceType['update'] = (provisioner, id, change) => {
  return transact(async (tx) => {
    const before = await lockGroup(tx, id);
    const had = (await membersOf(tx, [before.id]))(before);
    const {
      displayName,
      externalId = null,
      members,
    } = parseResource(groupInput, GROUP_ATTRIBUTES, change(present(before, had)));
    // The new name is passed over and not refused, since a refusal would also hold up the removal of members.
    const name = before.madeByScim ? displayName : before.name;
    await requireFreeName(tx, name, before.id);
    const wanted = await requireMembers(tx, members);
    const group = await tx.group.update({
      where: { id },
      data: { name, nameKey: groupKey(name), externalId },
    });
    const entries: AnyAuditEntry[] = [
      ...(await changeGroupMembers(tx, group, without(wanted, had), true, 'scim')),
      ...(await changeGroupMembers(tx, group, without(had, wanted), false, 'scim')),
    ];
    if (name !== before.name)
      entries.push({
        action: 'group_update',
        outcome: 'updated',
        targetId: group.id,
        ownerId: null,
        details: { name, was: before.name },
      });
    await recordAudits(tx, provisioner, entries);
    return present(group, wanted);
  });
};

/** Of an admin's group, the client takes back only the members that it added. */
function remove(provisioner: Provisioner, id: string): Promise<void> {
  return transact(async (tx) => {
    const group = await lockGroup(tx, id);
    if (group.madeByScim) return removeGroup(tx, provisioner, group);
    const members = (await membersOf(tx, [group.id]))(group);
    await tx.group.update({ where: { id }, data: { externalId: null } });
    await recordAudits(tx, provisioner, await changeGroupMembers(tx, group, members, false, 'scim'));
  });
}

async function list(
  _provisioner: Provisioner,
  { id, displayname, externalid }: Narrowing,
  wanted: (attribute: string) => boolean,
): Promise<Resource[]> {
  if (id !== undefined && !isUuid(id)) return [];
  const where: Prisma.GroupWhereInput = {
    id,
    nameKey: displayname && groupKey(displayname),
    externalId: externalid,
  };
  const groups = await db().group.findMany({ where, orderBy: { id: 'asc' } });
  const members = await membersOf(db(), wanted('members') ? groups.map((group) => group.id) : []);
  return groups.map((group) => present(group, members(group)));
}

export const GROUPS: ResourceType = {
  name: 'Group',
  attributes: GROUP_ATTRIBUTES,
  list,
  create,
  update,
  remove,
};
