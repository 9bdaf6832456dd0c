import type { Snapshot } from '@/lib/index/segments/snapshot';
import { phraseClauses, planQuery, type Attempt } from '@/lib/index/terms/query-plan';
import { wordTerms } from '@/lib/index/terms/word-terms';
import type { RankedChunk } from './best-chunks';
import { weighWords } from './bm25';
import { Gate, type ChunkFilter } from './gate';
import { rankChunks } from './rank';

export interface Wanted {
  text: string;
  filter: ChunkFilter;
  limit: number;
}

export interface WordMatches {
  /** Best first. */
  chunks: RankedChunk[];
  /** The query's terms that scored them. */
  terms: Set<string>;
}

async function rank(
  snapshot: Snapshot,
  { scored, required }: Attempt,
  { filter, limit }: Wanted,
  unscored = false,
): Promise<WordMatches> {
  const weighed = await weighWords(snapshot, scored);
  const gate = await Gate.load(snapshot, filter, required);
  return {
    chunks: await rankChunks(snapshot, { ...weighed, gate, limit, unscored }),
    terms: new Set(scored.flat()),
  };
}

/** Gives undefined if the query has no word that can be searched for. */
export async function matchWords(snapshot: Snapshot, wanted: Wanted): Promise<WordMatches | undefined> {
  let matches;
  for (const attempt of planQuery(wanted.text, wordTerms(snapshot.languages))) {
    matches = await rank(snapshot, attempt, wanted);
    if (matches.chunks.length > 0) break;
  }
  return matches;
}

/** The chunks that have all the phrases' words. The index has no positions, so the words may stand in any order. */
export function matchPhraseWords(
  snapshot: Snapshot,
  wanted: Wanted,
  phrases: string[],
): Promise<WordMatches> {
  const termsOf = wordTerms(snapshot.languages);
  const scored = planQuery(wanted.text, termsOf)[0]?.scored ?? [];
  const required = phrases.flatMap((phrase) => phraseClauses(phrase, termsOf));
  return rank(snapshot, { scored, required }, wanted, true);
}

/** The ids of every chunk that has all the words. */
export async function chunksWithWords(snapshot: Snapshot, text: string): Promise<number[]> {
  const required = planQuery(text, wordTerms(snapshot.languages))[0]?.scored;
  if (!required) return [];
  const wanted = { text, filter: {}, limit: Infinity };
  return (await rank(snapshot, { scored: [], required }, wanted, true)).chunks.map(({ id }) => id);
}
