import { z } from 'zod';
import { hasScope, requireScope, requireTool, rightIn, type Principal } from '@/lib/access/rights/principal';
import { mayConnect, userRight, type Standing } from '@/lib/access/rights/resolve-libraries';
import { readStandings } from '@/lib/access/rights/standings';
import type { ToolName } from '@/lib/access/rights/tools';
import { hasNoActiveOwner, isDisabled } from '@/lib/access/users/disabled';
import { batchedLookup } from '@/lib/platform/db/reserved-pool';
import { anyOf, hasText, raw, readSqlList, sql } from '@/lib/platform/db/sql-list';
import { db } from '@/lib/platform/db/transaction';
import { notFound } from '@/lib/platform/errors/problem';
import type { Prisma } from '@/lib/platform/generated/client';
import { searchablePageQuery, sortField, uuidCursor, type Page } from '@/lib/platform/schemas/paging';
import type { Library, LibrarySummary, ListedLibrary } from './library-schemas';

const findSummaries = batchedLookup<{ libraries: Omit<LibrarySummary, 'writable'>[] }>(`
  SELECT k.n, (SELECT coalesce(json_agg(l ORDER BY l.uid), '[]') FROM (
    SELECT uid, name, description, library_type, workspace_id, item_count, chunk_count
    FROM library WHERE uid = ANY (string_to_array(k.uids, ',')::uuid[])) l) AS libraries
  FROM unnest($1::text[]) WITH ORDINALITY k(uids, n)`);

/** In order of uid. The caller must have resolved them. */
export async function readSummaries(uids: readonly string[]): Promise<Omit<LibrarySummary, 'writable'>[]> {
  return uids.length === 0 ? [] : ((await findSummaries(uids.join(',')))?.libraries ?? []);
}

/** The resolved libraries, as agents see them. */
export async function listResolvedLibraries(
  principal: Principal,
  cursor?: string,
): Promise<LibrarySummary[]> {
  requireTool(principal, 'list_libraries');
  const after = uuidCursor(cursor)?.toLowerCase() ?? '';
  const found = await readSummaries(principal.libraries.filter((uid) => uid > after));
  const writable = new Set(
    principal.verdicts
      .filter(({ right }) => right !== 'read' && hasScope(principal, 'write'))
      .map(({ uid }) => uid),
  );
  return found.map((library) => ({ writable: writable.has(library.uid), ...library }));
}

/** Without `manage`, reading libraries is the work of `list_libraries`, and needs that tool. */
export function libraryListingTool(principal: Principal): ToolName | undefined {
  return hasScope(principal, 'manage') ? undefined : 'list_libraries';
}

/** With `manage`, the user's own libraries as well as the resolved ones. */
async function requireVisibleStandings(principal: Principal): Promise<Map<string, Standing>> {
  const tool = libraryListingTool(principal);
  if (tool) requireTool(principal, tool);
  const own = tool ? [] : await readStandings(principal.user.id);
  const resolved = await readStandings(principal.user.id, principal.libraries);
  return new Map([...own, ...resolved].map((standing) => [standing.uid, standing]));
}

export const WITH_WORKSPACE_OWNER = {
  workspaceOwner: { select: { username: true } },
} satisfies Prisma.LibraryInclude;

export function presentLibrary(
  principal: Principal,
  row: Prisma.LibraryGetPayload<{ include: typeof WITH_WORKSPACE_OWNER }>,
  standing: Standing,
): Library {
  const right = hasScope(principal, 'manage') ? userRight(standing) : rightIn(principal, row.uid);
  return {
    uid: row.uid,
    name: row.name,
    description: row.description,
    library_type: row.libraryType,
    workspace_id: row.workspaceId,
    item_count: row.itemCount,
    chunk_count: row.chunkCount,
    writable: right !== undefined && right !== 'read',
    role: standing.role,
    accepted: standing.accepted || standing.role === null,
    may_connect: mayConnect(standing),
    shared: row.shared,
    readers_may_connect: row.readersMayConnect,
    workspace_owner: row.workspaceOwner?.username ?? null,
    created_at: row.createdAt.toISOString(),
  };
}

const HAS_STATUS = {
  workspace: () => sql`t.workspace_id IS NOT NULL`,
  shared: () => sql`t.shared`,
  no_owner: () => raw(hasNoActiveOwner('t.uid')),
};

export const libraryListQuery = searchablePageQuery.extend({
  status: z
    .enum(['owned', 'not_accepted', 'workspace', 'shared', 'no_owner'])
    .optional()
    .describe(
      'Only those of this kind. `no_owner` means that no owner is active, and needs the `admin` scope.',
    ),
  sort: sortField('name', 'items', 'created'),
});

const WITH_OWNERS = {
  ...WITH_WORKSPACE_OWNER,
  members: {
    where: { role: 'owner' },
    select: { user: { select: { id: true, username: true, active: true } } },
    orderBy: { userId: 'asc' },
  },
} satisfies Prisma.LibraryInclude;

export async function listLibraries(
  principal: Principal,
  query: z.infer<typeof libraryListQuery>,
): Promise<Page<ListedLibrary>> {
  const { q, status } = query;
  const standings = await requireVisibleStandings(principal);
  if (status === 'no_owner') requireScope(principal, 'admin');
  const admin = hasScope(principal, 'admin');
  const uids = [...standings.values()]
    .filter(({ role, accepted }) =>
      status === 'owned' ? role === 'owner' : status !== 'not_accepted' || (role && !accepted),
    )
    .map(({ uid }) => uid);
  const ownerIsNamed =
    admin &&
    q &&
    sql`t.uid IN (SELECT library_uid FROM membership m JOIN app_user u ON u.id = m.user_id WHERE m.role = 'owner' AND ${hasText('u.username', q)})`;
  return readSqlList(query, {
    table: 'library',
    key: 'uid',
    where: [
      sql`t.uid = ANY (${uids}::uuid[])`,
      q && anyOf(hasText('t.name', q), hasText('t.workspace_id', q), ownerIsNamed),
      status && status !== 'owned' && status !== 'not_accepted' && HAS_STATUS[status](),
    ],
    sorts: { name: { by: 'lower(t.name)' }, items: { by: 't.item_count' }, created: { by: 't.created_at' } },
    load: (picked) => db().library.findMany({ where: { uid: { in: picked } }, include: WITH_OWNERS }),
    present(row) {
      const standing = standings.get(row.uid) as Standing;
      const seesMembers = admin || (hasScope(principal, 'manage') && standing.role !== null);
      return {
        ...presentLibrary(principal, row, standing),
        owners: seesMembers
          ? row.members.map(({ user }) => ({ username: user.username, active: !isDisabled(user) }))
          : null,
      };
    },
  });
}

export async function getLibrary(principal: Principal, uid: string): Promise<Library> {
  const standing = (await requireVisibleStandings(principal)).get(uid.toLowerCase());
  const row = standing && (await db().library.findUnique({ where: { uid }, include: WITH_WORKSPACE_OWNER }));
  if (!standing || !row) throw notFound('library');
  return presentLibrary(principal, row, standing);
}
