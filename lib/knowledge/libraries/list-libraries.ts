import { hasScope, requireTool, rightIn, type Principal } from '@/lib/access/rights/principal';
import { mayConnect, userRight, type Standing } from '@/lib/access/rights/resolve-libraries';
import { readStandings } from '@/lib/access/rights/standings';
import type { ToolName } from '@/lib/access/rights/tools';
import { batchedLookup } from '@/lib/platform/db/reserved-pool';
import { db } from '@/lib/platform/db/transaction';
import { notFound } from '@/lib/platform/errors/problem';
import type { Prisma } from '@/lib/platform/generated/client';
import {
  containing,
  readPage,
  uuidCursor,
  type Page,
  type SearchablePageQuery,
} from '@/lib/platform/schemas/paging';
import type { Library, LibrarySummary } from './library-schemas';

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
  return found.map((library) => ({ ...library, writable: writable.has(library.uid) }));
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

export async function listLibraries(
  principal: Principal,
  { limit, cursor, q }: SearchablePageQuery,
): Promise<Page<Library>> {
  const standings = await requireVisibleStandings(principal);
  const where = {
    uid: { in: [...standings.keys()], lt: uuidCursor(cursor) },
    OR: q ? [{ name: containing(q) }, { workspaceId: containing(q) }] : undefined,
  };
  return readPage(
    limit,
    (take) => db().library.findMany({ where, orderBy: { uid: 'desc' }, take, include: WITH_WORKSPACE_OWNER }),
    (row) => row.uid,
    (row) => presentLibrary(principal, row, standings.get(row.uid) as Standing),
  );
}

export async function getLibrary(principal: Principal, uid: string): Promise<Library> {
  const standing = (await requireVisibleStandings(principal)).get(uid.toLowerCase());
  const row = standing && (await db().library.findUnique({ where: { uid }, include: WITH_WORKSPACE_OWNER }));
  if (!standing || !row) throw notFound('library');
  return presentLibrary(principal, row, standing);
}
