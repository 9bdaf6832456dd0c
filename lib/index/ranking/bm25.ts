import { MAX_SEGMENT_CHUNKS } from '@/lib/index/segments/pages';
import { placeOf, type Segment } from '@/lib/index/segments/segment';
import type { Snapshot } from '@/lib/index/segments/snapshot';
import type { Clause } from '@/lib/index/terms/query-plan';
import type { RankedChunk } from './best-chunks';
import { ClausePostings } from './clause-postings';

const K1 = 1.2;
const B = 0.75;
/** The part of BM25's denominator that is the same for every chunk. */
export const SATURATION = K1 * (1 - B);
/** What one promotion multiplies a memory's score by. */
export const BOOST_STEP = 1.5;

export interface Word {
  postings: ClausePostings;
  /** The most that it can add to a score. */
  weight: number;
}

export interface Weighed {
  /** Commonest first. */
  words: Word[];
  /** What each word of a chunk's length adds to BM25's denominator. */
  perWord: number;
}

/**
 * The chunk count, mean length and document frequencies come from the snapshot's live chunks alone, so a score tells
 * nothing about any other library, and does not depend on how the chunks are packed.
 */
export async function weighWords(snapshot: Snapshot, clauses: Clause[]): Promise<Weighed> {
  const { spots, liveChunks, meanLength } = snapshot;
  const words = (await ClausePostings.load(snapshot, clauses)).map((postings): Word => {
    const chunks = spots.reduce((sum, spot) => sum + postings.countLive(spot), 0);
    return { postings, weight: (K1 + 1) * Math.log((liveChunks + 1) / (chunks + 0.5)) };
  });
  return { words: words.sort((a, b) => a.weight - b.weight), perWord: (K1 * B) / meanLength };
}

const matches = new Int32Array(MAX_SEGMENT_CHUNKS);

function frequencyAmong(count: number, place: number): number {
  for (let [low, high] = [0, count - 1]; low <= high;) {
    const middle = (low + high) >>> 1;
    const found = (matches[middle] as number) >>> 15;
    if (found === place) return (matches[middle] as number) & 0x7fff;
    if (found < place) low = middle + 1;
    else high = middle - 1;
  }
  return 0;
}

/** The scores of a few chunks that were found in some other way, before any boost. */
export function scoreChunks(
  { spots }: Snapshot,
  { words, perWord }: Weighed,
  chunks: RankedChunk[],
): number[] {
  const scores = chunks.map(() => 0);
  const bySegment = new Map<Segment, { index: number; place: number }[]>();
  chunks.forEach(({ id, segment }, index) => {
    if (!bySegment.has(segment)) bySegment.set(segment, []);
    bySegment.get(segment)?.push({ index, place: placeOf(segment.chunkIds, id) });
  });
  for (const spot of spots) {
    const own = bySegment.get(spot.segment);
    if (!own) continue;
    for (const { postings, weight } of words) {
      const frequencyAt = postings.lookUp(spot);
      const count = frequencyAt ? 0 : postings.read(spot, matches);
      for (const { index, place } of own) {
        const frequency = frequencyAt?.(place) ?? frequencyAmong(count, place);
        const length = spot.segment.lengths[place] as number;
        (scores[index] as number) += (weight * frequency) / (frequency + SATURATION + perWord * length);
      }
    }
  }
  return scores;
}
