import { phraseTest } from '@/lib/index/terms/phrases';
import { phraseClauses, planQuery, type Attempt } from '@/lib/index/terms/query-plan';
import { wordTerms } from '@/lib/index/terms/word-terms';
import { presentLocation } from '@/lib/knowledge/items/item-schemas';
import type { RankedChunk } from '@/lib/index/ranking/best-chunks';
import { weighWords } from '@/lib/index/ranking/bm25';
import { Gate } from '@/lib/index/ranking/gate';
import { rankChunks } from '@/lib/index/ranking/rank';
import type { Snapshot } from '@/lib/index/segments/snapshot';
import { LIMITS } from '@/lib/platform/config/limits';
import { openText } from '@/lib/platform/db/sealed-content';
import { readChunks, type Found, type FoundChunk, type Wanted } from './found-chunks';

const MAX_CHECKED_AT_ONCE = 250;

const PHRASE_TOO_COMMON = `The quoted phrase has only common words, so only the best ${LIMITS.phraseChunks.toLocaleString('en')} passages were checked for it. Add a rarer word or a filter.`;
const NO_WORDS =
  'The query has no word that can be searched for. Very common words, such as "the", are left out. Use more specific words, or put a phrase in double quotes.';

const termsIn = (attempts: Attempt[]): Set<string> =>
  new Set(attempts.flatMap(({ scored }) => scored.flat()));

async function rank(
  snapshot: Snapshot,
  { scored, required }: Attempt,
  { filter, limit }: Omit<Wanted, 'text'>,
  unscored = false,
): Promise<RankedChunk[]> {
  const weighed = await weighWords(snapshot, scored);
  return rankChunks(snapshot, {
    ...weighed,
    gate: await Gate.load(snapshot, filter, required),
    limit,
    unscored,
  });
}

/** A memory's title is only the start of its text. */
function fieldsOf({ row }: FoundChunk): (string | undefined)[] {
  const { heading, sheet } = presentLocation(row.location);
  return [row.kind === 'document' ? openText(row.title) : undefined, heading, sheet, openText(row.text)];
}

/** The index has no positions, so the chunks that have a phrase's words are read, best first, until enough have it. */
export async function findPhrases(
  snapshot: Snapshot,
  { text, filter, limit }: Wanted,
  phrases: string[],
): Promise<Found> {
  const termsOf = wordTerms(snapshot.languages);
  const attempts = planQuery(text, termsOf).slice(0, 1);
  const required = phrases.flatMap((phrase) => phraseClauses(phrase, termsOf));
  const attempt = { scored: attempts[0]?.scored ?? [], required };
  const candidates = await rank(snapshot, attempt, { filter, limit: LIMITS.phraseChunks + 1 }, true);
  const more = candidates.splice(LIMITS.phraseChunks).length > 0;
  const hasPhrases = phraseTest(phrases);
  const passes = (chunk: FoundChunk): boolean => hasPhrases(fieldsOf(chunk).join('\0'));

  const chunks: FoundChunk[] = [];
  for (
    let size = limit;
    candidates.length > 0 && chunks.length < limit;
    size = Math.min(4 * size, MAX_CHECKED_AT_ONCE)
  )
    chunks.push(...(await readChunks(snapshot.query, candidates.splice(0, size))).filter(passes));
  const notes = more && chunks.length < limit ? [PHRASE_TOO_COMMON] : [];
  return {
    mode: 'keyword',
    chunks: chunks.slice(0, limit),
    terms: termsIn(attempts),
    phrase: phrases[0],
    notes,
  };
}

export async function findWords(snapshot: Snapshot, { text, filter, limit }: Wanted): Promise<Found> {
  const attempts = planQuery(text, wordTerms(snapshot.languages));
  for (const attempt of attempts) {
    const chunks = await readChunks(snapshot.query, await rank(snapshot, attempt, { filter, limit }));
    if (chunks.length > 0) return { mode: 'keyword', chunks, terms: termsIn([attempt]), notes: [] };
  }
  return { mode: 'keyword', chunks: [], terms: new Set(), notes: attempts.length === 0 ? [NO_WORDS] : [] };
}
