import { setImmediate as pause } from 'node:timers/promises';
import { placeOf } from '@/lib/index/segments/segment';
import type { Snapshot } from '@/lib/index/segments/snapshot';
import { planQuery } from '@/lib/index/terms/query-plan';
import { wordTerms } from '@/lib/index/terms/word-terms';
import { readVectors } from '@/lib/index/vectors/chunk-vectors';
import { closestIn, type Closest } from '@/lib/index/vectors/packed-vectors';
import { BestChunks, type RankedChunk } from './best-chunks';
import { scoreChunks, weighWords } from './bm25';
import { closenessOf, floorFor, fuse, type Verdict } from './fuse';
import { Gate } from './gate';
import type { Wanted, WordMatches } from './match-words';
import { nearestChunks } from './nearest';
import type { AwaitedMeaning, Meaning } from './query-meaning';
import { rankChunks } from './rank';

/** How many chunks each way of matching offers. Signs are coarse, so they offer more. */
const CANDIDATES = { keyword: 100, meaning: 300 };

export interface MeaningMatches extends WordMatches {
  chunks: (RankedChunk & {
    matchedBy?: Verdict['matchedBy'];
    /** Where in the chunk the part that matched by meaning starts. */
    closestAt?: number;
  })[];
  /** How many words of the query could be searched for. */
  words: number;
  /** Some chunks have not been embedded yet. */
  incomplete: boolean;
}

async function closestOf(
  { query }: Snapshot,
  { modelId, vector }: Meaning,
  chunks: RankedChunk[],
): Promise<(Closest | undefined)[]> {
  const ids = chunks.map(({ id }) => id);
  return (await readVectors(query, modelId, ids)).map((packed) => packed && closestIn(packed, vector));
}

/**
 * Takes the nearest chunks and, in a hybrid search, the best by keyword, and gives each of them both scores. It gives
 * nothing if the query turns out to have no vector.
 */
export async function matchMeaning(
  snapshot: Snapshot,
  { text, filter, limit }: Wanted,
  { mode, coming }: AwaitedMeaning,
): Promise<MeaningMatches | undefined> {
  const words = planQuery(text, wordTerms(snapshot.languages))[0]?.scored ?? [];
  const clauses = mode === 'hybrid' ? words : [];
  const gate = await Gate.load(snapshot, filter);
  const weighed = await weighWords(snapshot, clauses);
  // This thread ranks by words while the model embeds the query and the database reads vectors.
  const ranking =
    clauses.length > 0 ? rankChunks(snapshot, { ...weighed, gate, limit: CANDIDATES.keyword }) : undefined;
  // Its failure is thrown where it is awaited, and must not end the process before then.
  ranking?.catch(() => {});
  const meaning = await coming;
  if (!meaning) return undefined;
  const nearest = await nearestChunks(snapshot, { ...meaning, gate, limit: CANDIDATES.meaning });
  const closest = await closestOf(snapshot, meaning, nearest.chunks);

  const nearIds = new Set(nearest.chunks.map(({ id }) => id));
  const others = (await ranking)?.filter(({ id }) => !nearIds.has(id)) ?? [];
  const candidates = [...nearest.chunks, ...others];
  const [further, keywords] = await Promise.all([
    closestOf(snapshot, meaning, others),
    pause().then(() => scoreChunks(snapshot, weighed, candidates)),
  ]);
  closest.push(...further);
  const evidence = candidates.map(({ id, segment }, index) => ({
    keyword: keywords[index] as number,
    closeness: closest[index] && closenessOf(closest[index].cosine, meaning.baseline),
    boost: segment.boosts.get(placeOf(segment.chunkIds, id)) ?? 0,
  }));
  const verdicts = fuse(evidence, floorFor(snapshot.liveChunks), mode === 'meaning');
  const best = new BestChunks(limit);
  for (const [index, { id, segment }] of candidates.entries())
    if (verdicts[index]) best.add(id, verdicts[index].score, segment);

  const chunks = best.finish().map((chunk) => {
    const index = candidates.findIndex(({ id }) => id === chunk.id);
    const matchedBy = verdicts[index]?.matchedBy;
    return { ...chunk, matchedBy, closestAt: matchedBy === 'keyword' ? undefined : closest[index]?.start() };
  });
  return { chunks, terms: new Set(clauses.flat()), words: words.length, incomplete: nearest.incomplete };
}
