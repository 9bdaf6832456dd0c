import { z } from 'zod';
import { recordAudits, type AnyAuditEntry } from '@/lib/access/audit/record-audit';
import { handOut, lockCredentialsOf } from '@/lib/access/delegation/hand-out';
import { requireAdminInPerson } from '@/lib/access/delegation/rules';
import type { Principal } from '@/lib/access/rights/principal';
import { findUser, requireHolder } from '@/lib/access/users/find-user';
import { LOCAL_USER_ID } from '@/lib/access/users/local-user';
import { endJwts, findJwts, jwtsOwnedBy } from '@/lib/accounts/teams/end-jwts';
import { lockUsers } from '@/lib/accounts/users/create-user';
import { lockLibraryRows, setOwnRole } from '@/lib/knowledge/libraries/memberships';
import type { Transaction } from '@/lib/platform/db/transaction';
import { isDuplicate } from '@/lib/platform/errors/database-faults';
import { invalidField } from '@/lib/platform/errors/problem';
import type { User } from '@/lib/platform/generated/client';
import { label } from '@/lib/platform/schemas/fields';

export const transferInput = z.strictObject({
  to: label(200).describe('The username of the receiver.'),
  keep_team_jwts: z
    .boolean()
    .nullish()
    .describe("Keeps the teams' JWTs working, although the leaver has seen them."),
});

export const transferSchema = z.object({
  libraries: z.int().describe('Workspaces included.'),
  workspaces: z.int(),
  teams: z.int(),
  teams_to_rotate: z
    .array(z.object({ id: z.string(), name: z.string() }))
    .describe('Those whose JWT was ended.'),
});
export type Transfer = z.infer<typeof transferSchema>;

const MAX_NAMED = 20;

async function requireReceiver(tx: Transaction, name: string, from: User): Promise<User> {
  const user = await findUser(tx, name);
  if (!user || user.id === LOCAL_USER_ID) throw invalidField('to', 'No such user.', 'NOT_FOUND');
  if (user.id === from.id) throw invalidField('to', 'Name another user than the one who is leaving.');
  if (!user.active) throw invalidField('to', 'This user is disabled. Name an active one.', 'CONFLICT');
  return user;
}

async function moveLibraries(
  tx: Transaction,
  from: User,
  to: User,
): Promise<{ workspaceIds: string[]; entries: AnyAuditEntry[] }> {
  // A role in a third person's workspace was theirs to give, and is not the leaver's to pass on.
  const where = {
    members: { some: { userId: from.id, role: 'owner' as const } },
    OR: [{ workspaceOwnerId: null }, { workspaceOwnerId: from.id }],
  };
  const locked = await lockLibraryRows(
    tx,
    (await tx.library.findMany({ where })).map(({ uid }) => uid),
  );
  const libraries = await tx.library.findMany({
    where: { ...where, uid: { in: locked } },
    include: { members: { where: { role: 'owner' } } },
  });
  const uids = libraries.map(({ uid }) => uid);
  const workspaceIds = libraries.flatMap((each) =>
    each.workspaceOwnerId === from.id ? [each.workspaceId ?? ''] : [],
  );
  const clashes = await tx.library.findMany({
    where: { workspaceOwnerId: to.id, workspaceId: { in: workspaceIds } },
    take: MAX_NAMED,
  });
  if (clashes.length > 0)
    throw invalidField(
      'to',
      `${to.username} already has a workspace with the id ${clashes.map(({ workspaceId }) => `"${workspaceId}"`).join(', ')}, so nothing was moved. Pick someone else, or delete one of the two first.`,
      'CONFLICT',
    );
  await setOwnRole(tx, to.id, uids, 'owner');
  await setOwnRole(tx, from.id, uids, null);
  await tx.library
    .updateMany({
      where: { workspaceOwnerId: from.id, uid: { in: uids } },
      data: { workspaceOwnerId: to.id },
    })
    .catch((error: unknown) => {
      throw isDuplicate(error)
        ? invalidField(
            'to',
            `${to.username} has just made a workspace with one of the same ids, so nothing was moved.`,
            'CONFLICT',
          )
        : error;
    });
  const entries = libraries.map(({ uid, name, members }): AnyAuditEntry => ({
    action: 'library_transfer',
    outcome: 'transferred',
    targetId: uid,
    ownerId: to.id,
    readerIds: members.map(({ userId }) => userId),
    details: { name, from: from.username, to: to.username },
  }));
  return { workspaceIds, entries };
}

/**
 * A team reaches the same libraries afterwards as before. An attached id that matched nothing is therefore detached
 * wherever it could come to match: from the leaver's teams, and from the receiver's if a workspace of that id has arrived.
 */
async function moveTeams(
  tx: Transaction,
  from: User,
  to: User,
  arrived: Set<string>,
): Promise<AnyAuditEntry[]> {
  const entries: AnyAuditEntry[] = [];
  for (const team of await tx.team.findMany({ where: { ownerId: { in: [from.id, to.id] } } })) {
    const moves = team.ownerId === from.id;
    const stays = (id: string): boolean => arrived.has(id) === moves;
    const detached = team.workspaceIds.filter((id) => !stays(id));
    if (!moves && detached.length === 0) continue;
    await tx.team.update({
      where: { id: team.id },
      data: {
        ownerId: to.id,
        workspaceIds: team.workspaceIds.filter(stays),
        version: { increment: 1 },
        ...(moves && { syncedBy: null }),
      },
    });
    if (moves)
      await tx.childToken.updateMany({
        where: { rootKind: 'team', rootId: team.id },
        data: { userId: to.id },
      });
    entries.push({
      ...(moves
        ? { action: 'team_transfer', outcome: 'transferred' }
        : { action: 'team_workspaces', outcome: 'replaced' }),
      targetId: team.id,
      ownerId: to.id,
      details: { name: team.name, detached, ...(moves && { from: from.username, to: to.username }) },
    });
  }
  return entries;
}

/** Gives the libraries, workspaces and teams that a user owns to another. Tokens and connections stay where they are. */
export function transferHoldings(
  principal: Principal,
  name: string,
  input: z.infer<typeof transferInput>,
): Promise<Transfer> {
  return handOut(principal, async (tx, giver) => {
    requireAdminInPerson(giver, 'A transfer');
    await lockCredentialsOf(tx, (await requireHolder(tx, name)).id);
    await lockUsers(tx);
    const from = await requireHolder(tx, name);

    const to = await requireReceiver(tx, input.to, from);
    await tx.$executeRaw`SELECT FROM team WHERE owner_id IN (${from.id}::uuid, ${to.id}::uuid) ORDER BY id FOR NO KEY UPDATE`;
    const teams = await tx.team.count({ where: { ownerId: from.id, active: true } });
    const jwts = input.keep_team_jwts ? [] : await findJwts(tx, jwtsOwnedBy(from.id), 'lock');

    const { workspaceIds, entries } = await moveLibraries(tx, from, to);
    const counts = { libraries: entries.length, workspaces: workspaceIds.length, teams };
    await recordAudits(tx, giver, [
      ...entries,
      ...(await moveTeams(tx, from, to, new Set(workspaceIds))),
      ...(await endJwts(
        tx,
        jwts.map((team) => ({ ...team, owner_id: to.id })),
      )),
      {
        action: 'user_transfer',
        outcome: 'transferred',
        targetId: from.id,
        ownerId: from.id,
        readerIds: [to.id],
        details: {
          name: from.username,
          to: to.username,
          ...counts,
          keep_team_jwts: Boolean(input.keep_team_jwts),
        },
      },
    ]);
    return { ...counts, teams_to_rotate: jwts.map(({ id, name }) => ({ id, name })) };
  });
}
