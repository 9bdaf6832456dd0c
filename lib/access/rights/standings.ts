import { batchedLookup, onReservedPool } from '@/lib/platform/db/reserved-pool';
import type { Standing } from './resolve-libraries';

// These fragments gather facts inside a credential's own look-up, and are given the aliases of its tables.
// They pick which libraries to ask about; resolve-libraries.ts decides what follows.

function standingsAmong(user: string, uids: string): string {
  return `(SELECT coalesce(json_agg(standing ORDER BY standing.uid), '[]') FROM (
    SELECT library.uid, membership.role, coalesce(membership.accepted, false) AS accepted,
      library.shared, library.readers_may_connect AS "readersMayConnect"
    FROM library LEFT JOIN membership ON membership.library_uid = library.uid AND membership.user_id = ${user}.id
    WHERE library.uid = ANY (${uids})) standing)`;
}

const usersLibraries = (user: string): string =>
  `ARRAY(SELECT library_uid FROM membership WHERE user_id = ${user}.id UNION ALL SELECT uid FROM library WHERE shared)`;

const personsLibraries = (user: string): string =>
  `CASE WHEN ${user}.role = 'admin' THEN ARRAY(SELECT uid FROM library) ELSE ${usersLibraries(user)} END`;

const pickedLibraries = (user: string, grant: string): string =>
  `CASE WHEN ${grant}.all_libraries THEN ${grant}.allowed_libraries || ${usersLibraries(user)} ELSE ${grant}.allowed_libraries END`;

/** A workspace id means something only among its owner's workspaces. */
const workspaceLibraries = (owner: string, ids: string): string =>
  `ARRAY(SELECT uid FROM library WHERE workspace_owner_id = ${owner}.id AND workspace_id = ANY (${ids}))`;

/** For a token or a connection. */
export function pickedStandings(user: string, grant: string): string {
  return standingsAmong(user, pickedLibraries(user, grant));
}

/** For a session. The token is the one that it was made from, and is all nulls if there is none. */
export function sessionStandings(user: string, token: string): string {
  return standingsAmong(
    user,
    `CASE WHEN ${token}.id IS NULL THEN ${personsLibraries(user)} ELSE ${pickedLibraries(user, token)} END`,
  );
}

export function personStandings(user: string): string {
  return standingsAmong(user, personsLibraries(user));
}

export function teamStandings(owner: string, team: string): string {
  return standingsAmong(owner, workspaceLibraries(owner, `${team}.workspace_ids`));
}

const findWorkspaceStanding = batchedLookup<{ standings: Standing[] }>(`
  SELECT k.n, ${standingsAmong('u', workspaceLibraries('u', 'ARRAY[k.workspace_id]'))} AS standings
  FROM unnest($1::uuid[], $2::text[]) WITH ORDINALITY k(user_id, workspace_id, n) JOIN app_user u ON u.id = k.user_id`);

/** The user's standing in their own workspace of that id. */
export async function readWorkspaceStanding(
  userId: string,
  workspaceId: string,
): Promise<Standing | undefined> {
  return (await findWorkspaceStanding(userId, workspaceId))?.standings[0];
}

const USER_STANDINGS = `SELECT ${standingsAmong('u', `coalesce($2::uuid[], ${usersLibraries('u')})`)} AS standings FROM app_user u WHERE u.id = $1`;

/** The user's standing in the given libraries, or in all that they belong to or are shared. */
export async function readStandings(userId: string, uids?: readonly string[]): Promise<Standing[]> {
  const rows = await onReservedPool<{ standings: Standing[] }>(USER_STANDINGS, [userId, uids ?? null]);
  return rows[0]?.standings ?? [];
}
