import { loadSigns } from '@/lib/index/segments/load-signs';
import type { SignBlock } from '@/lib/index/segments/sign-blocks';
import type { Snapshot, Spot } from '@/lib/index/segments/snapshot';
import { vectorsWithin } from '@/lib/index/vectors/hamming';
import { BestChunks, type RankedChunk } from './best-chunks';
import type { Gate } from './gate';

export interface Nearest {
  /** Nearest first. A score is how many of the signs agree. */
  chunks: RankedChunk[];
  /** Some of the snapshot's live chunks have not been embedded. */
  incomplete: boolean;
}

interface Sought {
  modelId: number;
  signs: Uint8Array;
  gate: Gate;
  limit: number;
}

function scan(
  best: BestChunks,
  gate: Gate,
  { segment }: Spot,
  { signs, places }: SignBlock,
  query: Uint8Array,
): void {
  const bits = 8 * query.length;
  const near = vectorsWithin(Math.floor(bits - best.floor), query, signs);
  for (let at = 0; at < near.length;) {
    const place = places[near[at] as number] as number;
    let least = bits;
    for (; at < near.length && places[near[at] as number] === place; at += 2)
      least = Math.min(least, near[at + 1] as number);
    if (gate.admits(place)) best.add(segment.chunkIds[place] as number, bits - least, segment);
  }
}

const embeddedCounts = new WeakMap<SignBlock, number>();

function lacksVectors({ segment, deleted }: Spot, blocks: SignBlock[]): boolean {
  let missing = segment.chunkIds.length;
  for (const block of blocks) {
    if (!embeddedCounts.has(block)) embeddedCounts.set(block, new Set(block.places).size);
    missing -= embeddedCounts.get(block) as number;
  }
  if (missing === 0 || missing > deleted.length) return missing > 0;
  const embedded = new Set(blocks.flatMap(({ places }) => [...places]));
  return missing > deleted.filter((place) => !embedded.has(place)).length;
}

/** Compares the query with every vector that passes the gate, so a narrow filter loses nothing. */
export async function nearestChunks(
  snapshot: Snapshot,
  { modelId, signs, gate, limit }: Sought,
): Promise<Nearest> {
  const blocks = await loadSigns(snapshot, modelId);
  const best = new BestChunks(limit);
  let incomplete = false;
  for (const spot of snapshot.spots) {
    const own = blocks.get(spot.segment.id) ?? [];
    incomplete ||= lacksVectors(spot, own);
    if (own.length > 0 && gate.open(spot)) for (const block of own) scan(best, gate, spot, block, signs);
  }
  return { chunks: best.finish(), incomplete };
}
