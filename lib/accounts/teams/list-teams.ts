import type { z } from 'zod';
import {
  ownedBy,
  ownedListQuery,
  requireOwnersInReach,
  requireOwnersToList,
} from '@/lib/access/rights/ownership';
import type { Principal } from '@/lib/access/rights/principal';
import { teamsSignedBy } from '@/lib/access/signing-keys/signing-keys';
import { db } from '@/lib/platform/db/transaction';
import { notFound } from '@/lib/platform/errors/problem';
import type { Prisma } from '@/lib/platform/generated/client';
import { isUuid, text, uuid } from '@/lib/platform/schemas/fields';
import { containing, numberCursor, readPage, type Page } from '@/lib/platform/schemas/paging';
import { presentTeam, WITH_OWNER, type Team, type TeamRow } from './team-schemas';

export const teamListQuery = ownedListQuery.extend({
  workspace_id: text(200).optional().describe('Only teams with this workspace attached.'),
  without_workspace_id: text(200).optional().describe('Only active teams that lack this workspace.'),
  kid: uuid.optional().describe('Only teams with a working JWT from this signing key.'),
});

export async function listOwnTeams(principal: Principal): Promise<Team[]> {
  const where = ownedBy('ownerId', requireOwnersToList(principal, false));
  return (await db().team.findMany({ where, orderBy: { seq: 'asc' }, include: WITH_OWNER })).map(presentTeam);
}

export function listTeams(
  principal: Principal,
  { limit, cursor, q, all, workspace_id, without_workspace_id, kid }: z.infer<typeof teamListQuery>,
): Promise<Page<Team>> {
  const filters: Prisma.TeamWhereInput[] = [
    { ...ownedBy('ownerId', requireOwnersToList(principal, all)), seq: { lt: numberCursor(cursor) } },
  ];
  if (q)
    filters.push(
      isUuid(q.trim())
        ? { id: q.trim() }
        : { OR: [{ name: containing(q) }, ...(all ? [{ owner: { username: containing(q) } }] : [])] },
    );
  if (workspace_id) filters.push({ workspaceIds: { has: workspace_id } });
  if (without_workspace_id)
    filters.push({ active: true, NOT: { workspaceIds: { has: without_workspace_id } } });
  if (kid) filters.push(teamsSignedBy(kid));
  const fetch = (take: number): Promise<TeamRow[]> =>
    db().team.findMany({ where: { AND: filters }, orderBy: { seq: 'desc' }, take, include: WITH_OWNER });
  return readPage(limit, fetch, (row) => String(row.seq), presentTeam);
}

export async function requireTeam(principal: Principal, id: string): Promise<TeamRow> {
  const owned = ownedBy('ownerId', requireOwnersInReach(principal));
  const row = isUuid(id) ? await db().team.findFirst({ where: { id, ...owned }, include: WITH_OWNER }) : null;
  if (!row) throw notFound('team');
  return row;
}

export async function getTeam(principal: Principal, id: string): Promise<Team> {
  return presentTeam(await requireTeam(principal, id));
}
