import type { Owners } from '@/lib/access/rights/ownership';
import { hasScope, type Principal } from '@/lib/access/rights/principal';
import { userRight } from '@/lib/access/rights/resolve-libraries';
import { readStandings } from '@/lib/access/rights/standings';
import { itemPath } from '@/lib/knowledge/items/citation';
import { titlesOf } from '@/lib/knowledge/items/list-items';
import { credentialPage, groupPage, libraryPage, userPage } from '@/lib/platform/config/console-paths';
import { select, sql } from '@/lib/platform/db/sql-list';
import { db } from '@/lib/platform/db/transaction';
import { isUuid } from '@/lib/platform/schemas/fields';
import { MAX_LISTED, named, type Phrase } from './phrases';
import { isVisibleTo } from './visibility';

export interface Event {
  action: string;
  outcome: string;
  user_id: string;
  username: string;
  credential_kind: string;
  credential_id: string | null;
  target_id: string;
  owner_id: string | null;
  details: Record<string, unknown>;
}

/** What one viewer may know of the things that some rows mention. Each gives undefined for what they may not. */
export interface Names {
  /** `name` is what the row itself calls the thing. An id alone will not do, since a team's is whatever its maker chose. */
  of(kind: string, id: unknown, name?: unknown): Phrase | undefined;
  user(id: string | null): Phrase | undefined;
  username(username: unknown): Phrase;
  item(uid: string, libraryUid: unknown): Phrase | undefined;
}

function idsIn({ user_id, owner_id, target_id, credential_id, details }: Event): unknown[] {
  const libraries = Array.isArray(details.allowed_libraries)
    ? details.allowed_libraries.slice(0, MAX_LISTED)
    : [];
  const { library_uid, into, root_id, descendant_of } = details;
  return [
    user_id,
    owner_id,
    target_id,
    credential_id,
    library_uid,
    into,
    root_id,
    descendant_of,
    ...libraries,
  ];
}

/** A deleted library or child token is known by the last name that a row gave it, among the rows that the viewer may read. */
function readLastNames(owners: Owners, ids: string[]): Promise<{ kind: string; id: string; name: string }[]> {
  return select(sql`
    SELECT id, last.* FROM unnest(${ids}::text[]) id, LATERAL (
      SELECT CASE WHEN t.action ~ '^child_' THEN 'child' ELSE 'library' END AS kind, t.details::json ->> 'name' AS name FROM audit_event t
      WHERE t.target_id = id AND t.action ~ '^(library_|member_|group_grant|child_)' AND ${isVisibleTo(owners)}
        AND t.details::json ->> 'name' IS NOT NULL ORDER BY t.seq DESC LIMIT 1) last`);
}

function readCredentials(
  owners: Owners,
  ids: string[],
): Promise<{ kind: string; id: string; name: string }[]> {
  return select(sql`
    SELECT * FROM (
      SELECT 'token' AS kind, id, name, user_id FROM token UNION ALL SELECT 'team', id, name, owner_id FROM team
      UNION ALL SELECT 'oauth', id, name, user_id FROM connection
    ) credential WHERE id = ANY (${ids}::uuid[]) AND ${owners === 'everyone' ? sql`true` : sql`user_id = ${owners.userId}::uuid`}`);
}

async function visibleLibraries(principal: Principal, ids: string[]): Promise<string[]> {
  const standings = hasScope(principal, 'manage') ? await readStandings(principal.user.id, ids) : [];
  const own = standings.filter(userRight).map(({ uid }) => uid);
  return [...own, ...ids.filter((id) => principal.libraries.includes(id))];
}

/** `owners` is whose rows the viewer may read. */
export async function readNames(principal: Principal, owners: Owners, events: Event[]): Promise<Names> {
  const admin = owners === 'everyone';
  const ids = [...new Set(events.flatMap(idsIn))].filter(
    (id) => typeof id === 'string' && isUuid(id),
  ) as string[];
  const usernames = events.flatMap(({ details: { member, from, to } }) =>
    [member, from, to].filter((name) => typeof name === 'string'),
  );
  const [users, libraries, groups, credentials, lastNames, titles] = await Promise.all([
    db().user.findMany({
      where: { OR: [{ id: { in: ids } }, { username: { in: usernames } }] },
      select: { id: true, username: true },
    }),
    visibleLibraries(principal, ids).then((uids) => db().library.findMany({ where: { uid: { in: uids } } })),
    admin ? db().group.findMany({ where: { id: { in: ids } } }) : [],
    readCredentials(owners, ids),
    readLastNames(owners, ids),
    titlesOf(
      principal,
      events.filter(({ action }) => action.startsWith('item_')).map(({ target_id }) => target_id),
    ),
  ]);
  const username = (name: unknown): Phrase =>
    named(name, admin && users.some((user) => user.username === name) ? userPage(String(name)) : undefined);
  const people = new Map(users.map((user) => [user.id, username(user.username)]));
  const things = new Map<string, Phrase>([
    ...lastNames.map(({ kind, id, name }) => [`${kind} ${id}`, named(name)] as const),
    ...libraries.map(({ uid, name }) => [`library ${uid}`, named(name, libraryPage(uid))] as const),
    ...groups.map(({ id, name }) => [`group ${id}`, named(name, groupPage(name))] as const),
    ...credentials.map(
      (each) => [`${each.kind} ${each.id}`, named(each.name, credentialPage(each))] as const,
    ),
  ]);
  return {
    of(kind, id, name) {
      const thing = things.get(`${kind} ${id}`);
      return typeof name === 'string' ? named(name, thing?.href) : thing;
    },
    user: (id) => (id === null ? undefined : people.get(id)),
    username,
    item: (uid, libraryUid) =>
      titles.has(uid) ? named(titles.get(uid), itemPath(String(libraryUid), uid)) : undefined,
  };
}
