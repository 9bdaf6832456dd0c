import { z } from 'zod';
import {
  IS_UNUSED,
  ownerIsNamed,
  requireOwned,
  sortsFor,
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
import { isAbsent, OVERLAP_END } from '@/lib/access/state/rules';
import { hasStatus } from '@/lib/access/state/status';
import { anyOf, hasText, raw, readSqlList, sql, type Sql } from '@/lib/platform/db/sql-list';
import { db } from '@/lib/platform/db/transaction';
import { notFound } from '@/lib/platform/errors/problem';
import { isUuid, text, uuid } from '@/lib/platform/schemas/fields';
import { sortField, type Page } from '@/lib/platform/schemas/paging';
import { loadTeams, presentTeam, teamStatus, type Team, type TeamRow } from './team-schemas';

export const teamListQuery = ownedListQuery.extend({
  workspace_id: text(200).optional().describe('Only teams with this workspace attached.'),
  without_workspace_id: text(200).optional().describe('Only active teams that lack this workspace.'),
  kid: uuid.optional().describe('Only teams with a working JWT from this signing key.'),
  status: teamStatus.optional().describe('Only teams with this `effective_status`.'),
  concern: z
    .enum(['unused', 'old_secret_in_use', 'rotation_due', 'owner_absent'])
    .optional()
    .describe(
      `Only active teams that were not used in ${UNUSED_DAYS} days, or teams whose old JWT is still used during an overlap, that have a \`rotate_by\`, or whose owner's tokens are paused for want of a sign-in.`,
    ),
  sort: sortField('name', 'owner', 'last_used'),
});

/** A paused team is let in. */
function hasTeamStatus(status: Team['effective_status']): Sql {
  if (status !== 'active' && status !== 'paused') return hasStatus('team', status);
  return sql`${hasStatus('team', 'active')} AND t.paused = ${status === 'paused'}`;
}

const CONCERNS = {
  unused: () => sql`${hasTeamStatus('active')} AND ${IS_UNUSED}`,
  old_secret_in_use: () => raw(`t.previous_used_at IS NOT NULL AND ${OVERLAP_END.team('t')} IS NOT NULL`),
  rotation_due: () => sql`t.rotate_by IS NOT NULL AND ${hasStatus('team', 'active')}`,
  owner_absent: () =>
    sql`${hasTeamStatus('active')} AND t.owner_id IN (SELECT id FROM app_user u WHERE ${raw(isAbsent('u'))})`,
};

export async function listOwnTeams(principal: Principal): Promise<Team[]> {
  const where = ownedBy('ownerId', requireOwnersToList(principal, false));
  return (await loadTeams(db(), where)).map(presentTeam);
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
      status && hasTeamStatus(status),
      concern && CONCERNS[concern](),
    ],
    sorts: sortsFor('t.owner_id'),
    load: (seqs) => loadTeams(db(), { seq: { in: seqs.map(Number) } }),
    present: presentTeam,
  });
}

export async function requireTeam(principal: Principal, id: string): Promise<TeamRow> {
  const owned = ownedBy('ownerId', requireOwnersInReach(principal));
  const [row] = isUuid(id) ? await loadTeams(db(), { id, ...owned }) : [];
  if (!row) throw notFound('team');
  return row;
}

export async function getTeam(principal: Principal, id: string): Promise<Team> {
  return presentTeam(await requireTeam(principal, id));
}
