import { toolBarrier, type Principal } from '@/lib/access/rights/principal';
import type { ToolName } from '@/lib/access/rights/tools';
import { collectionKey } from '@/lib/knowledge/items/collections';
import { inLibraries } from '@/lib/platform/db/library-scope';
import { openText } from '@/lib/platform/db/sealed-content';
import { invalidField } from '@/lib/platform/errors/problem';
import { isUuid } from '@/lib/platform/schemas/fields';
import { readSummaries } from './list-libraries';

const MAX_OFFERED = 10;
/** Names may be sealed, so those that differ in case are found only by opening them. */
const MAX_OPENED = 1000;

interface Candidate {
  uid: string;
  names: string[];
  /** What tells it from another of its name. */
  detail?: string;
}

interface Kind {
  noun: 'library' | 'collection';
  listedBy: ToolName;
}
const LIBRARY: Kind = { noun: 'library', listedBy: 'list_libraries' };
const COLLECTION: Kind = { noun: 'collection', listedBy: 'list_collections' };

const tidy = (name: string): string => name.trim().normalize('NFC');
const fold = (name: string): string => tidy(name).toLowerCase();

/** Says no more about the candidates than the tool that lists them would. */
function offer(principal: Principal, { listedBy }: Kind, candidates: Candidate[]): string {
  if (toolBarrier(principal, listedBy)) return 'Ask your user for its uid.';
  if (candidates.length === 0) return 'There is none to choose from.';
  const offered = candidates
    .slice(0, MAX_OFFERED)
    .map(
      ({ uid, names, detail }) => `${uid} (${[JSON.stringify(names[0]), detail ?? []].flat().join(', ')})`,
    );
  const rest = candidates.length > MAX_OFFERED ? ` ${listedBy} gives the rest.` : '';
  return `Use one of these uids: ${offered.join('; ')}.${rest}`;
}

/** A uid that matches nothing is given back, to be answered as any unknown uid is. */
function choose(principal: Principal, kind: Kind, given: string, candidates: Candidate[]): string {
  const matching = (form: (name: string) => string): Candidate[] =>
    candidates.filter(({ names }) => names.some((name) => form(name) === form(given)));
  const exact = matching(tidy);
  const found = exact.length > 0 ? exact : matching(fold);
  if (found[0] && !found[1]) return found[0].uid;
  if (found.length === 0 && isUuid(given)) return given;
  throw invalidField(
    `${kind.noun}_uid`,
    found.length > 0
      ? `More than one ${kind.noun} goes by this name. ${offer(principal, kind, found)}`
      : `No ${kind.noun} that you can use here goes by this name. ${offer(principal, kind, candidates)} If you mean no particular one, leave this out.`,
  );
}

/** The uid for a uid, name or workspace id. It looks among the resolved libraries only. */
export async function resolveLibrary(principal: Principal, given: string, toWrite: boolean): Promise<string> {
  if (principal.libraries.includes(fold(given))) return fold(given);
  // Otherwise a stranger could collect an agent's notes, by granting its user a library with a likely name.
  const unaccepted = new Set(
    principal.verdicts.filter((verdict) => toWrite && verdict.unaccepted).map(({ uid }) => uid),
  );
  const libraries = await readSummaries(principal.libraries.filter((uid) => !unaccepted.has(uid)));
  const candidates = libraries.map(({ uid, name, workspace_id: workspace }) =>
    workspace ? { uid, names: [name, workspace], detail: `workspace ${workspace}` } : { uid, names: [name] },
  );
  return choose(principal, LIBRARY, given, candidates);
}

const COLLECTIONS = `SELECT uid, library_uid, name FROM collection c
  WHERE library_uid = ANY ($1) AND EXISTS (SELECT FROM item WHERE collection_uid = c.uid)`;

/** The uid for a uid or name, among the collections of `libraries`. */
export async function resolveCollection(
  principal: Principal,
  libraries: readonly string[],
  given: string,
): Promise<string> {
  type Row = { uid: string; library_uid: string; name: string };
  const uid = isUuid(given) ? given.toLowerCase() : null;
  const rows = await inLibraries(libraries, async (query) => {
    const exact = await query<Row>(`${COLLECTIONS} AND (uid = $2 OR name_key = $3) ORDER BY uid`, [
      libraries,
      uid,
      collectionKey(given),
    ]);
    return exact.length > 0 || uid
      ? exact
      : query<Row>(`${COLLECTIONS} ORDER BY uid LIMIT ${MAX_OPENED}`, [libraries]);
  });
  if (uid && rows.some((row) => row.uid === uid)) return uid;
  const candidates = rows.map((row) => ({
    uid: row.uid,
    names: [openText(row.name)],
    detail: `in library ${row.library_uid}`,
  }));
  return choose(principal, COLLECTION, given, candidates);
}
