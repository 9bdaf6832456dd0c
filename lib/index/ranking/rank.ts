import { setImmediate as pause } from 'node:timers/promises';
import { MAX_SEGMENT_CHUNKS } from '@/lib/index/segments/pages';
import type { Snapshot, Spot } from '@/lib/index/segments/snapshot';
import { BestChunks, type RankedChunk } from './best-chunks';
import { BOOST_STEP, SATURATION, type Weighed, type Word } from './bm25';
import type { Gate } from './gate';

interface Ranking extends Weighed {
  gate: Gate;
  /** Also give chunks that have none of the words. */
  unscored?: boolean;
  limit: number;
}

/** A word that is looked up only in the chunks that the other words have brought near the best. */
interface Deferred {
  frequencyAt(place: number): number;
  weight: number;
}

/** The deferred words together weigh at most this share of the score to beat, so that few chunks need them. */
const DEFERRED_SHARE = 0.4;

// One segment is scored at a time, so these stay in the processor's cache. That never waits, so searches share them.
const matches = new Int32Array(MAX_SEGMENT_CHUNKS);
const scores = new Float64Array(MAX_SEGMENT_CHUNKS);

// The inner loops take their lists as arguments, since V8 would look up a bundled module's anew for each posting.

function addScores(
  sums: Float64Array,
  postings: Int32Array,
  count: number,
  lengths: Uint16Array,
  weight: number,
  perWord: number,
): void {
  const constant = SATURATION;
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

function collect(best: BestChunks, spot: Spot, { words, perWord, gate, unscored }: Ranking): void {
  const { chunkIds, lengths } = spot.segment;
  const deferred = scoreWords(words, spot, perWord, best.floor);
  const deferredWeight = deferred.reduce((sum, { weight }) => sum + weight, 0);
  const least = unscored ? 0 : Number.MIN_VALUE;
  for (let place = 0; ; place++) {
    place = nextAbove(scores, place, chunkIds.length, Math.max(best.floor - deferredWeight, least));
    if (place >= chunkIds.length) return;
    if (!gate.admits(place)) continue;
    let score = scores[place] as number;
    let possible = deferredWeight;
    for (const { frequencyAt, weight } of deferred) {
      if (score + possible < best.floor) break;
      const frequency = frequencyAt(place);
      score += (weight * frequency) / (frequency + SATURATION + perWord * (lengths[place] as number));
      possible -= weight;
    }
    if (score >= best.floor) best.add(chunkIds[place] as number, score, spot.segment);
  }
}

/** By BM25, best first. It reads nothing from the database, and lets other work go on between large segments. */
export async function rankChunks({ spots }: Snapshot, ranking: Ranking): Promise<RankedChunk[]> {
  const best = new BestChunks(ranking.limit);
  let scored = 0;
  for (const spot of spots) {
    if (scored >= MAX_SEGMENT_CHUNKS) {
      await pause();
      scored = 0;
    }
    if (!ranking.gate.open(spot)) continue;
    collect(best, spot, ranking);
    scored += spot.segment.chunkIds.length;
  }
  return best.finish();
}
