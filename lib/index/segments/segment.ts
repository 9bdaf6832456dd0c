import { randomUUID } from 'node:crypto';
import { INDEX_VERSION } from '@/lib/index/terms/index-entry';
import type { Language } from '@/lib/index/terms/languages';
import type { Query } from '@/lib/platform/db/library-scope';
import type { Page } from './pages';
import { storeSigns, type SignsByModel } from './sign-blocks';

/** The index of some of a library's chunks. It never changes, and its id is never used again, so it can be cached. */
export interface Segment {
  id: string;
  version: number;
  languages: Language[];
  /** Ascending. A chunk's place here is its place in the other lists, and in postings. */
  chunkIds: Float64Array;
  lengths: Uint16Array;
  /** By place, for the few chunks that have one. */
  boosts: ReadonlyMap<number, number>;
  updatedMs: Float64Array;
  totalLength: number;
}

/** What a segment holds for a chunk, beside its terms. */
export interface ChunkFacts {
  id: number;
  length: number;
  boost: number;
  updatedMs: number;
}

/** The place of `value` in an ascending list, or -1. */
export function placeOf(list: Float64Array, value: number): number {
  for (let [low, high] = [0, list.length - 1]; low <= high;) {
    const middle = (low + high) >>> 1;
    const found = list[middle] as number;
    if (found === value) return middle;
    if (found < value) low = middle + 1;
    else high = middle - 1;
  }
  return -1;
}

interface SegmentRow extends Pick<Segment, 'id' | 'version' | 'languages'> {
  lists: [ids: number[], lengths: number[], boosts: number[], updatedMs: number[]];
}

const CHUNKS_READ_AT_ONCE = 50_000;
const READ_SEGMENTS = `
  SELECT id, version, languages, json_build_array(chunk_ids, lengths, boosts, updated_ms) AS lists
  FROM (SELECT *, sum(chunk_count) OVER (ORDER BY id) - chunk_count AS earlier FROM segment WHERE id = ANY ($1)) s
  WHERE earlier < ${CHUNKS_READ_AT_ONCE}`;

export async function readSegments(query: Query, ids: readonly string[]): Promise<Map<string, Segment>> {
  const segments = new Map<string, Segment>();
  while (segments.size < ids.length) {
    const rows = await query<SegmentRow>(READ_SEGMENTS, [ids.filter((id) => !segments.has(id))]);
    if (rows.length === 0) throw new Error('A segment of the index is missing.');
    for (const { id, version, languages, lists } of rows) {
      segments.set(id, {
        id,
        version,
        languages,
        chunkIds: new Float64Array(lists[0]),
        lengths: new Uint16Array(lists[1]),
        boosts: new Map(lists[2].flatMap((boost, place) => (boost ? [[place, boost]] : []))),
        updatedMs: new Float64Array(lists[3]),
        totalLength: lists[1].reduce((sum, length) => sum + length, 0),
      });
    }
  }
  return segments;
}

const PAGES_WRITTEN_AT_ONCE = 500;
const INSERT_SEGMENT = `
  INSERT INTO segment (id, library_uid, version, languages, chunk_count, page_bytes, chunk_ids, lengths, boosts, updated_ms)
  VALUES ($1, $2, ${INDEX_VERSION}, $3, $4, $5, $6, $7, $8, $9)`;
const INSERT_PAGES = `
  INSERT INTO segment_page (segment_id, library_uid, last_term, bytes)
  SELECT $1, $2, last_term, bytes FROM unnest($3::bigint[], $4::bytea[]) p(last_term, bytes)`;

interface NewSegment {
  languages: Language[];
  chunks: ChunkFacts[];
  pages: Page[];
  /** For any of the chunks, and perhaps for others too. */
  signs: SignsByModel;
}

export async function storeSegment(
  query: Query,
  libraryUid: string,
  { languages, chunks, pages, signs }: NewSegment,
): Promise<void> {
  const id = randomUUID();
  const list = (field: keyof ChunkFacts): string => `{${chunks.map((chunk) => chunk[field]).join()}}`;
  query.send(INSERT_SEGMENT, [
    id,
    libraryUid,
    [...new Set(languages)].sort(),
    chunks.length,
    pages.reduce((sum, { bytes }) => sum + bytes.length, 0),
    ...(['id', 'length', 'boost', 'updatedMs'] as const).map(list),
  ]);
  for (let at = 0; at < pages.length; at += PAGES_WRITTEN_AT_ONCE) {
    const some = pages.slice(at, at + PAGES_WRITTEN_AT_ONCE);
    const values = [id, libraryUid, some.map(({ lastTerm }) => lastTerm), some.map(({ bytes }) => bytes)];
    if (at + some.length < pages.length) await query(INSERT_PAGES, values);
    else query.send(INSERT_PAGES, values);
  }
  await storeSigns(query, { id, libraryUid, chunkIds: chunks.map((chunk) => chunk.id) }, signs);
}
