import type { Attempt, Clause } from '@/lib/knowledge/indexing/query-plan';
import { BestChunks, type RankedChunk } from './best-chunks';
import { decodePostings, MAX_SEGMENT_CHUNKS } from './pages';
import { loadPostings, type ShelfPostings } from './postings';
import type { Segment } from './segment';
import type { LiveSegment, Snapshot } from './snapshot';

const K1 = 1.2;
const B = 0.75;
/** What one promotion multiplies a memory's score by. */
const BOOST_STEP = 1.5;

/** Which chunks may be found. It changes no score. */
export interface ChunkFilter {
  /** A chunk must have all of these. */
  labels?: string[];
  libraryUid?: string;
  updatedAfterMs?: number;
  updatedBeforeMs?: number;
}

export interface Ranking extends Attempt {
  filter?: ChunkFilter;
  /** Also give chunks that match no scored clause. */
  unscored?: boolean;
  limit: number;
}

/** A clause's postings on each shelf, for each of its terms. */
type Lists = ShelfPostings[][];

/** A segment, and where its postings are in `Lists`. */
interface Spot extends LiveSegment {
  shelf: number;
  index: number;
}

// One segment is scored at a time, so these stay in the processor's cache. Scoring never waits, so searches share them.
const [matches, further] = [new Int32Array(MAX_SEGMENT_CHUNKS), new Int32Array(MAX_SEGMENT_CHUNKS)];
const scores = new Float64Array(MAX_SEGMENT_CHUNKS);
/** How many of the required clauses each chunk has met. */
const met = new Uint16Array(MAX_SEGMENT_CHUNKS);
const DELETED = 0xffff;

/** Joins `further` into `matches`. A chunk that is in both keeps the higher frequency. */
function unite(count: number, more: number): number {
  const first = matches.slice(0, count);
  let size = 0;
  for (let a = 0, b = 0; a < count || b < more;) {
    const fromFirst = b === more || (a < count && (first[a] as number) < (further[b] as number));
    const next = (fromFirst ? first[a++] : further[b++]) as number;
    if (size > 0 && (matches[size - 1] as number) >>> 15 === next >>> 15) size--;
    matches[size++] = next;
  }
  return size;
}

/** Puts the postings of the chunks that have any of the clause's terms in `matches`, and gives their number. */
function match(lists: Lists, { shelf, index }: Spot): number {
  let count = 0;
  for (const list of lists) {
    const { bytes, starts } = list[shelf] as ShelfPostings;
    const found = decodePostings(
      bytes,
      starts[index] as number,
      starts[index + 1] as number,
      count ? further : matches,
    );
    count = count && found ? unite(count, found) : count + found;
  }
  return count;
}

function countLive(lists: Lists, spot: Spot): number {
  let [sum, most] = [0, 0];
  for (const list of lists) {
    const count = list[spot.shelf]?.counts[spot.index] ?? 0;
    sum += count;
    most = Math.max(most, count);
  }
  if (sum === 0 || (sum === most && spot.deleted.length === 0)) return sum;
  const count = match(lists, spot);
  met.fill(0, 0, spot.segment.chunkIds.length);
  for (const place of spot.deleted) met[place] = DELETED;
  let live = 0;
  for (let at = 0; at < count; at++) if (met[(matches[at] as number) >>> 15] !== DELETED) live++;
  return live;
}

function addScores(count: number, lengths: Uint16Array, rarity: number, meanLength: number): void {
  const [weight, perWord] = [rarity * (K1 + 1), (K1 * B) / meanLength];
  for (let at = 0; at < count; at++) {
    const place = (matches[at] as number) >>> 15;
    const frequency = (matches[at] as number) & 0x7fff;
    (scores[place] as number) +=
      (weight * frequency) / (frequency + K1 * (1 - B) + perWord * (lengths[place] as number));
  }
}

function markMet(required: Lists[], spot: Spot): void {
  met.fill(0, 0, spot.segment.chunkIds.length);
  for (const lists of required)
    for (let at = match(lists, spot) - 1; at >= 0; at--) (met[(matches[at] as number) >>> 15] as number)++;
  for (const place of spot.deleted) met[place] = DELETED;
}

function collect(
  best: BestChunks,
  segment: Segment,
  required: number,
  { filter = {}, unscored }: Ranking,
): void {
  const { chunkIds, boosts, updatedMs } = segment;
  const { updatedAfterMs = -Infinity, updatedBeforeMs = Infinity } = filter;
  for (const [place, boost] of boosts) (scores[place] as number) *= BOOST_STEP ** boost;
  let floor = Math.max(best.floor, unscored ? 0 : Number.MIN_VALUE);
  for (let place = 0, size = chunkIds.length; place < size; place++) {
    const score = scores[place] as number;
    if (score < floor || met[place] !== required) continue;
    const updated = updatedMs[place] as number;
    if (updated <= updatedAfterMs || updated >= updatedBeforeMs) continue;
    best.add(chunkIds[place] as number, score, segment);
    floor = Math.max(floor, best.floor);
  }
}

/**
 * BM25, best first. The chunk count, mean length and document frequencies come from the snapshot's live chunks alone,
 * so a score tells nothing about any other library, and does not depend on how the chunks are packed.
 */
export async function rankChunks(snapshot: Snapshot, ranking: Ranking): Promise<RankedChunk[]> {
  const { shelves, liveChunks, meanLength } = snapshot;
  const { labels = [], libraryUid } = ranking.filter ?? {};
  const postings = await loadPostings(snapshot, [
    ...ranking.scored.flat(),
    ...ranking.required.flat(),
    ...labels,
  ]);
  const listsOf = (clause: Clause): Lists => clause.map((term) => postings.get(term) ?? []);
  const required = [...ranking.required, ...labels.map((label) => [label])].map(listsOf);
  const spots = shelves.flatMap(({ segments }, shelf) =>
    segments.map(({ segment, libraryUid, deleted }, index): Spot => ({
      segment,
      libraryUid,
      deleted,
      shelf,
      index,
    })),
  );
  const scored = ranking.scored.map(listsOf).map((lists) => {
    const chunks = spots.reduce((sum, spot) => sum + countLive(lists, spot), 0);
    return { lists, rarity: Math.log((liveChunks + 1) / (chunks + 0.5)) };
  });

  const best = new BestChunks(ranking.limit);
  for (const spot of spots) {
    if (libraryUid && spot.libraryUid !== libraryUid) continue;
    const { lengths } = spot.segment;
    scores.fill(0, 0, lengths.length);
    for (const { lists, rarity } of scored) addScores(match(lists, spot), lengths, rarity, meanLength);
    markMet(required, spot);
    collect(best, spot.segment, required.length, ranking);
  }
  return best.finish();
}
