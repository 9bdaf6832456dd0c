import { serverTermHasher } from '@/lib/index/terms/server-term-hasher';
import { languageOfTerm } from '@/lib/index/terms/word-terms';
import type { Query } from '@/lib/platform/db/library-scope';
import { indexCache } from './cache';
import { decodePostings, MAX_SEGMENT_CHUNKS, postingsIn, skipsOf } from './pages';
import type { LiveSegment, Shelf, Snapshot } from './snapshot';

/** One term's postings on one shelf: those of each of its segments, end to end. */
export interface ShelfPostings {
  ids: Shelf['ids'];
  /** Where each segment's postings start in `bytes`, and then where the last one's end. */
  starts: Uint32Array;
  /** How many postings each segment has. */
  counts: Uint16Array;
  bytes: Uint8Array;
  /** For each segment that has many, by its index on the shelf. */
  skips: Map<number, Int32Array> | undefined;
}

/** A term in a segment. */
interface Part {
  term: string;
  live: LiveSegment;
  /** Absent until it has been read. */
  bytes?: Uint8Array;
  count?: number;
}

const MANY_POSTINGS = 1024;
const NO_BYTES = new Uint8Array();
const PARTS_READ_AT_ONCE = 2000;
const READ_PAGES = `
  SELECT (SELECT bytes FROM segment_page WHERE segment_id = w.id AND last_term >= w.term ORDER BY last_term LIMIT 1) AS page
  FROM unnest($1::uuid[], $2::bigint[]) WITH ORDINALITY w(id, term, n) ORDER BY n`;

async function readParts(query: Query, parts: Part[]): Promise<void> {
  if (parts.length === 0) return;
  const hashes = parts.map(({ term }) => serverTermHasher()(term));
  const rows = await query<{ page: Buffer | null }>(READ_PAGES, [
    parts.map(({ live }) => live.segment.id),
    hashes,
  ]);
  rows.forEach(({ page }, index) => {
    (parts[index] as Part).bytes = (page && postingsIn(page, hashes[index] as number)) ?? NO_BYTES;
  });
}

/** What an earlier entry holds for segments that are still on the shelf is not read again. */
function partsOf(term: string, { segments }: Shelf, earlier: ShelfPostings | undefined): Part[] {
  const language = languageOfTerm(term);
  const places = new Map(earlier?.ids.map((id, place) => [id, place]));
  return segments.map((live) => {
    if (language && !live.segment.languages.includes(language)) return { term, live, bytes: NO_BYTES };
    const place = places.get(live.segment.id);
    if (place === undefined) return { term, live };
    return {
      term,
      live,
      bytes: earlier?.bytes.subarray(earlier.starts[place], earlier.starts[place + 1]),
      count: earlier?.counts[place],
    };
  });
}

const decoded = new Int32Array(MAX_SEGMENT_CHUNKS);

function pack({ ids }: Shelf, parts: Part[]): ShelfPostings {
  const bytes = new Uint8Array(parts.reduce((sum, part) => sum + (part.bytes?.length ?? 0), 0));
  const [starts, counts] = [new Uint32Array(parts.length + 1), new Uint16Array(parts.length)];
  let skips: ShelfPostings['skips'];
  parts.forEach(({ bytes: own = NO_BYTES, count }, index) => {
    const start = starts[index] as number;
    bytes.set(own, start);
    starts[index + 1] = start + own.length;
    if (count === undefined || count >= MANY_POSTINGS)
      count = decodePostings(bytes, start, start + own.length, decoded);
    counts[index] = count;
    if (count >= MANY_POSTINGS) (skips ??= new Map()).set(index, skipsOf(decoded, count, start));
  });
  return { ids, starts, counts, bytes, skips };
}

/** An entry may be the last to hold its list of ids, so that is counted too. */
function sizeOf({ ids, bytes, skips }: ShelfPostings): number {
  return [...(skips?.values() ?? [])].reduce(
    (sum, { byteLength }) => sum + byteLength + 300,
    bytes.length + 14 * ids.length,
  );
}

/** Gives each term's postings on each of the snapshot's shelves, in their order. */
export async function loadPostings(
  { query, shelves }: Snapshot,
  terms: readonly string[],
): Promise<Map<string, ShelfPostings[]>> {
  const loaded = new Map(terms.map((term): [string, ShelfPostings[]] => [term, []]));
  let unread: Part[] = [];
  const whenRead: (() => void)[] = [];
  async function read(): Promise<void> {
    await readParts(query, unread);
    unread = [];
    for (const finish of whenRead.splice(0)) finish();
  }

  for (const [term, postings] of loaded) {
    const suffix = ` ${serverTermHasher()(term)}`;
    for (const [index, shelf] of shelves.entries()) {
      const earlier = indexCache.get<ShelfPostings>(shelf.key + suffix);
      if (earlier?.ids === shelf.ids) {
        postings[index] = earlier;
        continue;
      }
      const parts = partsOf(term, shelf, earlier);
      unread = unread.concat(parts.filter(({ bytes }) => !bytes));
      whenRead.push(() => {
        const entry = pack(shelf, parts);
        postings[index] = indexCache.keep(shelf.key + suffix, entry, sizeOf(entry));
      });
      if (unread.length >= PARTS_READ_AT_ONCE) await read();
    }
  }
  await read();
  return loaded;
}
