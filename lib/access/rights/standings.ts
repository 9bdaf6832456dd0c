import { batchedLookup } from '@/lib/platform/db/batched-lookup';
import { prepared } from '@/lib/platform/db/library-scope';
import { runtime } from '@/lib/platform/runtime/runtime';
import type { Standing } from './resolve-libraries';

// These fragments gather facts inside a credential's own look-up, where `u` is its user.
// They pick which libraries to ask about; resolve-libraries.ts decides what follows.

function standingsAmong(uids: string): string {
  return `(SELECT coalesce(json_agg(json_build_object(
      'uid', l.uid, 'role', m.role, 'accepted', coalesce(m.accepted, false),
      'shared', l.shared, 'readersMayConnect', l.readers_may_connect) ORDER BY l.uid), '[]')
    FROM library l LEFT JOIN membership m ON m.library_uid = l.uid AND m.user_id = u.id
    WHERE l.uid = ANY (${uids}))`;
}

const USERS_LIBRARIES =
  'ARRAY(SELECT library_uid FROM membership WHERE user_id = u.id UNION ALL SELECT uid FROM library WHERE shared)';
const PERSONS_LIBRARIES = `CASE WHEN u.role = 'admin' THEN ARRAY(SELECT uid FROM library) ELSE ${USERS_LIBRARIES} END`;

const pickedLibraries = (alias: string): string =>
  `CASE WHEN ${alias}.all_libraries THEN ${alias}.allowed_libraries || ${USERS_LIBRARIES} ELSE ${alias}.allowed_libraries END`;

/** For a token or connection, under the given table alias. */
export function pickedStandings(alias: string): string {
  return standingsAmong(pickedLibraries(alias));
}

/** For a session, where `t` is the token that it was made from, if any. */
export const SESSION_STANDINGS = standingsAmong(
  `CASE WHEN t.id IS NULL THEN ${PERSONS_LIBRARIES} ELSE ${pickedLibraries('t')} END`,
);

/** For the user in person. */
export const PERSON_STANDINGS = standingsAmong(PERSONS_LIBRARIES);

/** For a team `t`. A workspace id means something only among its owner's workspaces. */
export const TEAM_STANDINGS = standingsAmong(
  'ARRAY(SELECT uid FROM library WHERE workspace_owner_id = u.id AND workspace_id = ANY (t.workspace_ids))',
);

const findWorkspaceStanding = batchedLookup<{ standings: Standing[] }>(`
  SELECT k.n, ${standingsAmong('ARRAY(SELECT uid FROM library WHERE workspace_owner_id = u.id AND workspace_id = k.workspace_id)')} AS standings
  FROM unnest($1::uuid[], $2::text[]) WITH ORDINALITY k(user_id, workspace_id, n) JOIN app_user u ON u.id = k.user_id`);

/** The user's standing in their own workspace of that id. */
export async function readWorkspaceStanding(
  userId: string,
  workspaceId: string,
): Promise<Standing | undefined> {
  return (await findWorkspaceStanding(userId, workspaceId))?.standings[0];
}

const USER_STANDINGS = `SELECT ${standingsAmong(`coalesce($2::uuid[], ${USERS_LIBRARIES})`)} AS standings FROM app_user u WHERE u.id = $1`;

/** The user's standing in the given libraries, or in all that they belong to or are shared. */
export async function readStandings(userId: string, uids?: readonly string[]): Promise<Standing[]> {
  const { rows } = await runtime().lookupPool.query<{ standings: Standing[] }>(
    prepared(USER_STANDINGS, [userId, uids ?? null]),
  );
  return rows[0]?.standings ?? [];
}
