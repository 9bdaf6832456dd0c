import { z } from 'zod';
import {
  BY_LAST_USE,
  BY_NAME,
  byOwner,
  IS_UNUSED,
  ownerIsDisabled,
  ownerIsNamed,
  requireOwned,
  UNUSED_DAYS,
} from '@/lib/access/credentials/credential-lists';
import {
  ownedBy,
  ownedListQuery,
  requireOwnersInReach,
  requireOwnersToList,
} from '@/lib/access/rights/ownership';
import type { Principal } from '@/lib/access/rights/principal';
import { isSignedBy } from '@/lib/access/signing-keys/signing-keys';
import { anyOf, hasText, readSqlList, sql, type Sql } from '@/lib/platform/db/sql-list';
import { db } from '@/lib/platform/db/transaction';
import { notFound } from '@/lib/platform/errors/problem';
import { isUuid, text, uuid } from '@/lib/platform/schemas/fields';
import { sortField, type Page } from '@/lib/platform/schemas/paging';
import { presentTeam, teamStatus, WITH_OWNER, type Team, type TeamRow } from './team-schemas';

export const teamListQuery = ownedListQuery.extend({
  workspace_id: text(200).optional().describe('Only teams with this workspace attached.'),
  without_workspace_id: text(200).optional().describe('Only active teams that lack this workspace.'),
  kid: uuid.optional().describe('Only teams with a working JWT from this signing key.'),
  status: teamStatus.optional().describe('Only teams with this `effective_status`.'),
  concern: z
    .enum(['unused', 'old_secret_in_use'])
    .optional()
    .describe(
      `Only active teams that were not used in ${UNUSED_DAYS} days, or teams whose old JWT is still used during an overlap.`,
    ),
  sort: sortField('name', 'owner', 'last_used'),
});

function hasStatus(status: Team['effective_status']): Sql {
  return sql`CASE WHEN NOT t.active THEN 'deleted' WHEN ${ownerIsDisabled('t.owner_id')} THEN 'owner_disabled'
    WHEN t.active_jti IS NULL OR t.active_kid IN (SELECT kid FROM signing_key WHERE retired_at IS NOT NULL) THEN 'needs_rotation'
    WHEN t.paused THEN 'paused' ELSE 'active' END = ${status}`;
}

export async function listOwnTeams(principal: Principal): Promise<Team[]> {
  const where = ownedBy('ownerId', requireOwnersToList(principal, false));
  return (await db().team.findMany({ where, orderBy: { seq: 'asc' }, include: WITH_OWNER })).map(presentTeam);
}

export function listTeams(principal: Principal, query: z.infer<typeof teamListQuery>): Promise<Page<Team>> {
  const { q, all, workspace_id: attached, without_workspace_id: lacked, kid, status, concern } = query;
  return readSqlList(query, {
    table: 'team',
    key: 'seq',
    where: [
      requireOwned(principal, all, 't.owner_id'),
      q &&
        (isUuid(q.trim())
          ? sql`t.id = ${q.trim()}::uuid`
          : anyOf(hasText('t.name', q), all && ownerIsNamed('t.owner_id', q))),
      attached && sql`${attached} = ANY (t.workspace_ids)`,
      lacked && sql`t.active AND ${lacked} <> ALL (t.workspace_ids)`,
      kid && isSignedBy(kid),
      status && hasStatus(status),
      concern === 'unused' && sql`${hasStatus('active')} AND ${IS_UNUSED}`,
      concern === 'old_secret_in_use' && sql`t.previous_until > now() AND t.previous_used_at IS NOT NULL`,
    ],
    sorts: { name: BY_NAME, owner: byOwner('t.owner_id'), last_used: BY_LAST_USE },
    load: (seqs) => db().team.findMany({ where: { seq: { in: seqs.map(Number) } }, include: WITH_OWNER }),
    keyOf: (row) => String(row.seq),
    present: presentTeam,
  });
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
