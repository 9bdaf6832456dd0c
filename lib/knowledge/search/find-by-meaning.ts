import { planQuery } from '@/lib/knowledge/indexing/query-plan';
import { wordTerms } from '@/lib/knowledge/indexing/word-terms';
import { BestChunks } from '@/lib/knowledge/segments/best-chunks';
import { scoreChunks, weighWords } from '@/lib/knowledge/segments/bm25';
import { Gate } from '@/lib/knowledge/segments/gate';
import { nearestChunks } from '@/lib/knowledge/segments/nearest';
import { rankChunks } from '@/lib/knowledge/segments/rank';
import { placeOf } from '@/lib/knowledge/segments/segment';
import type { Snapshot } from '@/lib/knowledge/segments/snapshot';
import { readVectors } from '@/lib/knowledge/vectors/chunk-vectors';
import { closestIn } from '@/lib/knowledge/vectors/packed-vectors';
import { readChunks, type Found, type Wanted } from './found-chunks';
import { closenessOf, floorFor, fuse } from './fuse';
import type { Meaning } from './query-meaning';

/** How many chunks each way of matching offers. Signs are coarse, so they offer more. */
const CANDIDATES = { keyword: 100, meaning: 300 };
const CATCHING_UP =
  'Search by meaning is still catching up with some texts. Until it has, those are found only by keyword.';

/** Takes the nearest chunks and, in a hybrid search, the best by keyword, and gives each of them both scores. */
export async function findByMeaning(
  snapshot: Snapshot,
  { text, filter, limit }: Wanted,
  { mode, modelId, vector, signs, baseline }: Meaning,
): Promise<Found> {
  const clauses = planQuery(text, wordTerms(snapshot.languages))[0]?.scored ?? [];
  const gate = await Gate.load(snapshot, filter);
  const weighed = await weighWords(snapshot, mode === 'hybrid' ? clauses : []);
  const nearest = await nearestChunks(snapshot, { modelId, signs, gate, limit: CANDIDATES.meaning });
  const byWords =
    mode === 'hybrid' ? rankChunks(snapshot, { ...weighed, gate, limit: CANDIDATES.keyword }) : [];
  const candidates = [...new Map([...nearest.chunks, ...byWords].map((chunk) => [chunk.id, chunk])).values()];

  const reading = readVectors(
    snapshot.query,
    modelId,
    candidates.map(({ id }) => id),
  );
  const keywords = scoreChunks(snapshot, weighed, candidates);
  const closest = (await reading).map((packed) => packed && closestIn(packed, vector));
  const evidence = candidates.map(({ id, segment }, index) => ({
    keyword: keywords[index] as number,
    closeness: closest[index] && closenessOf(closest[index].cosine, baseline),
    boost: segment.boosts.get(placeOf(segment.chunkIds, id)) ?? 0,
  }));
  const verdicts = fuse(evidence, floorFor(snapshot.liveChunks), mode === 'meaning');
  const best = new BestChunks(limit);
  for (const [index, { id, segment }] of candidates.entries())
    if (verdicts[index]) best.add(id, verdicts[index].score, segment);

  const chunks = (await readChunks(snapshot.query, best.finish())).map((chunk) => {
    const index = candidates.findIndex(({ id }) => id === chunk.id);
    const matchedBy = verdicts[index]?.matchedBy;
    return { ...chunk, matchedBy, closestAt: matchedBy === 'keyword' ? undefined : closest[index]?.start() };
  });
  const notes = nearest.incomplete ? [CATCHING_UP] : [];
  return {
    mode,
    chunks,
    terms: new Set(mode === 'hybrid' ? clauses.flat() : []),
    words: clauses.length,
    notes,
  };
}
