import { hash } from 'node:crypto';
import { INDEX_VERSION } from '@/lib/index/terms/index-entry';
import type { Language } from '@/lib/index/terms/languages';
import { inLibraries, type Query } from '@/lib/platform/db/library-scope';
import { onlyRow } from '@/lib/platform/db/statements';
import { indexCache } from './cache';
import { placeOf, readSegments, type Segment } from './segment';

/** A segment as one search sees it. */
export interface LiveSegment {
  segment: Segment;
  libraryUid: string;
  /** The places of its deleted chunks. */
  deleted: number[];
}

/**
 * Segments whose postings are cached together, one entry for each term. A large segment is a shelf by itself, and all
 * the small ones of a search share one, since an entry for each would cost more than the postings in it.
 */
export interface Shelf {
  key: string;
  /** The same list, and not a copy, for as long as the shelf holds the same segments. */
  ids: readonly string[];
  segments: LiveSegment[];
}

/** A segment, and where it is on its snapshot's shelves. */
export interface Spot extends LiveSegment {
  shelf: number;
  index: number;
}

/** The index of some libraries at one instant. Everything that is read through `query` is as of that instant too. */
export interface Snapshot {
  query: Query;
  shelves: Shelf[];
  spots: Spot[];
  languages: Language[];
  /** An earlier version built some of it. */
  outdated: boolean;
  liveChunks: number;
  meanLength: number;
}

const LARGE_CHUNKS = 4096;
const BYTES_A_CHUNK = 18;
const UUID_CHARS = 36;

// As text, because a thousand rows would take longer to read than the rest of the search.
const LIST = `
  WITH searched AS MATERIALIZED (
    SELECT CASE WHEN $2::text IS NULL THEN $1::uuid[] ELSE ARRAY(SELECT uid FROM library WHERE uid = ANY ($1) AND library_type = $2) END AS uids)
  SELECT (SELECT string_agg(id::text || library_uid::text, '' ORDER BY id) FROM segment WHERE library_uid = ANY (uids)) AS segments,
    (SELECT json_object_agg(library_uid, ids) FROM (
      SELECT library_uid, array_agg(chunk_id) AS ids FROM deleted_chunk WHERE library_uid = ANY (uids) GROUP BY 1) d) AS deleted
  FROM searched`;

interface Listing {
  segments: string | null;
  deleted: Record<string, number[]> | null;
}

/** `ids` must come from a statement of this transaction, since the cache knows nothing of access. */
export async function openSegments(query: Query, ids: string[]): Promise<Segment[]> {
  const known = ids.map((id) => indexCache.get<Segment>(id));
  const read = await readSegments(
    query,
    ids.filter((_, index) => !known[index]),
  );
  for (const [id, segment] of read) indexCache.keep(id, segment, BYTES_A_CHUNK * segment.chunkIds.length);
  return ids.map((id, index) => known[index] ?? (read.get(id) as Segment));
}

function shelve(key: string, segments: LiveSegment[]): Shelf {
  const ids = segments.map(({ segment }) => segment.id);
  const earlier = indexCache.get<string[]>(key);
  const same = earlier?.length === ids.length && earlier.every((id, index) => id === ids[index]);
  return { key, segments, ids: same ? earlier : indexCache.keep(key, ids, 8 * ids.length) };
}

async function takeSnapshot(
  query: Query,
  libraries: readonly string[],
  type: string | null,
): Promise<Snapshot> {
  const listing = onlyRow(await query<Listing>(LIST, [`{${libraries.join()}}`, type]));
  const text = listing.segments ?? '';
  const uuidAt = (index: number): string => text.slice(index * UUID_CHARS, (index + 1) * UUID_CHARS);
  const ids = Array.from({ length: text.length / UUID_CHARS / 2 }, (_, index) => uuidAt(2 * index));
  const segments = await openSegments(query, ids);

  const shelves: Shelf[] = [];
  const small: LiveSegment[] = [];
  const languages = new Set<Language>(['default']);
  let [liveChunks, totalLength] = [0, 0];
  for (const [index, segment] of segments.entries()) {
    const { chunkIds, lengths } = segment;
    const libraryUid = uuidAt(2 * index + 1);
    const deleted = (listing.deleted?.[libraryUid] ?? [])
      .map((id) => placeOf(chunkIds, id))
      .filter((at) => at >= 0);
    const live = { segment, libraryUid, deleted };
    if (chunkIds.length < LARGE_CHUNKS) small.push(live);
    else shelves.push(shelve(`large ${segment.id}`, [live]));
    for (const language of segment.languages) languages.add(language);
    liveChunks += chunkIds.length - deleted.length;
    totalLength += deleted.reduce((sum, place) => sum - (lengths[place] as number), segment.totalLength);
  }
  if (small.length > 0) shelves.push(shelve(hash('sha1', `${libraries.join()} ${type}`, 'base64'), small));
  const outdated = segments.some(({ version }) => version < INDEX_VERSION);
  const meanLength = Math.max(totalLength / Math.max(liveChunks, 1), 1);
  const spots = shelves.flatMap((each, shelf) =>
    each.segments.map(({ segment, libraryUid, deleted }, index) => ({
      segment,
      libraryUid,
      deleted,
      shelf,
      index,
    })),
  );
  return { query, shelves, spots, languages: [...languages], outdated, liveChunks, meanLength };
}

/** The only way to read the index. `type` leaves out libraries of any other type. */
export function inSnapshot<T>(
  libraries: readonly string[],
  type: string | null,
  work: (snapshot: Snapshot) => Promise<T>,
): Promise<T> {
  return inLibraries(libraries, async (query) => work(await takeSnapshot(query, libraries, type)), {
    fixedPlans: true,
    snapshot: true,
  });
}
