import type { Attempt, Clause } from '@/lib/knowledge/indexing/query-plan';
import { BestChunks, type RankedChunk } from './best-chunks';
import { ClausePostings, type Spot } from './clause-postings';
import { MAX_SEGMENT_CHUNKS } from './pages';
import { loadPostings } from './postings';
import type { Snapshot } from './snapshot';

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

interface Word {
  postings: ClausePostings;
  /** The most that it can add to a score. */
  weight: number;
}

/** A word that is looked up only in the chunks that the other words have brought near the best. */
interface Deferred {
  frequencyAt(place: number): number;
  weight: number;
}

/** The deferred words together weigh at most this share of the score to beat, so that few chunks need them. */
const DEFERRED_SHARE = 0.6;
const DELETED = 0xffff;

// One segment is scored at a time, so these stay in the processor's cache. Scoring never waits, so searches share them.
const matches = new Int32Array(MAX_SEGMENT_CHUNKS);
const scores = new Float64Array(MAX_SEGMENT_CHUNKS);
/** How many of the required clauses each chunk has met. */
const met = new Uint16Array(MAX_SEGMENT_CHUNKS);

// The inner loops take their lists as arguments, since V8 would look up a bundled module's anew for each posting.

function addScores(
  sums: Float64Array,
  postings: Int32Array,
  count: number,
  lengths: Uint16Array,
  weight: number,
  perWord: number,
): void {
  const constant = K1 * (1 - B);
  for (let at = 0; at < count; at++) {
    const each = postings[at] as number;
    const place = each >>> 15;
    const frequency = each & 0x7fff;
    (sums[place] as number) +=
      (weight * frequency) / (frequency + constant + perWord * (lengths[place] as number));
  }
}

/** The first place from `place` on whose score reaches `floor`, or `size`. */
function nextAbove(sums: Float64Array, place: number, size: number, floor: number): number {
  while (place < size && (sums[place] as number) < floor) place++;
  return place;
}

function markMet(required: ClausePostings[], spot: Spot): void {
  met.fill(0, 0, spot.segment.chunkIds.length);
  for (const clause of required)
    for (let at = clause.read(spot, matches) - 1; at >= 0; at--)
      (met[(matches[at] as number) >>> 15] as number)++;
  for (const place of spot.deleted) met[place] = DELETED;
}

/** Fills `scores` from the words, commonest first, but for those that it gives back to be looked up later. */
function scoreWords(words: Word[], spot: Spot, perWord: number, floor: number): Deferred[] {
  const { lengths, boosts } = spot.segment;
  const deferred: Deferred[] = [];
  let room = boosts.size === 0 ? floor * DEFERRED_SHARE : 0;
  scores.fill(0, 0, lengths.length);
  for (const { postings, weight } of words) {
    const frequencyAt = weight < room && postings.lookUp(spot);
    if (frequencyAt) {
      deferred.unshift({ frequencyAt, weight });
      room -= weight;
    } else addScores(scores, matches, postings.read(spot, matches), lengths, weight, perWord);
  }
  for (const [place, boost] of boosts) (scores[place] as number) *= BOOST_STEP ** boost;
  return deferred;
}

interface Search extends Pick<Ranking, 'unscored'>, ChunkFilter {
  words: Word[];
  required: ClausePostings[];
  /** What each word of a chunk's length adds to BM25's denominator. */
  perWord: number;
}

function collect(best: BestChunks, spot: Spot, search: Search): void {
  const { words, required, perWord, updatedAfterMs = -Infinity, updatedBeforeMs = Infinity } = search;
  const { chunkIds, lengths, updatedMs } = spot.segment;
  const deferred = scoreWords(words, spot, perWord, best.floor);
  const deferredWeight = deferred.reduce((sum, { weight }) => sum + weight, 0);
  const least = search.unscored ? 0 : Number.MIN_VALUE;
  markMet(required, spot);
  for (let place = 0; ; place++) {
    place = nextAbove(scores, place, chunkIds.length, Math.max(best.floor - deferredWeight, least));
    if (place >= chunkIds.length) return;
    const updated = updatedMs[place] as number;
    if (met[place] !== required.length || updated <= updatedAfterMs || updated >= updatedBeforeMs) continue;
    let score = scores[place] as number;
    let possible = deferredWeight;
    for (const { frequencyAt, weight } of deferred) {
      if (score + possible < best.floor) break;
      const frequency = frequencyAt(place);
      score += (weight * frequency) / (frequency + K1 * (1 - B) + perWord * (lengths[place] as number));
      possible -= weight;
    }
    if (score >= best.floor) best.add(chunkIds[place] as number, score, spot.segment);
  }
}

/**
 * BM25, best first. The chunk count, mean length and document frequencies come from the snapshot's live chunks alone,
 * so a score tells nothing about any other library, and does not depend on how the chunks are packed.
 */
export async function rankChunks(snapshot: Snapshot, ranking: Ranking): Promise<RankedChunk[]> {
  const { shelves, liveChunks, meanLength } = snapshot;
  const { scored, filter = {}, unscored } = ranking;
  const required = [...ranking.required, ...(filter.labels ?? []).map((label) => [label])];
  const loaded = await loadPostings(snapshot, [...scored, ...required].flat());
  const postingsOf = (clause: Clause): ClausePostings =>
    new ClausePostings(clause.map((term) => loaded.get(term) ?? []));
  const spots = shelves.flatMap(({ segments }, shelf) =>
    segments.map(({ segment, libraryUid, deleted }, index): Spot => ({
      segment,
      libraryUid,
      deleted,
      shelf,
      index,
    })),
  );
  const words = scored.map(postingsOf).map((postings): Word => {
    const chunks = spots.reduce((sum, spot) => sum + postings.countLive(spot), 0);
    return { postings, weight: (K1 + 1) * Math.log((liveChunks + 1) / (chunks + 0.5)) };
  });
  words.sort((a, b) => a.weight - b.weight);

  const best = new BestChunks(ranking.limit);
  const search = {
    ...filter,
    unscored,
    words,
    required: required.map(postingsOf),
    perWord: (K1 * B) / meanLength,
  };
  for (const spot of spots)
    if (!filter.libraryUid || spot.libraryUid === filter.libraryUid) collect(best, spot, search);
  return best.finish();
}
