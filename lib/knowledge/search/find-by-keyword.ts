import { phrasesOf, phraseTest } from '@/lib/knowledge/indexing/phrases';
import { phraseClauses, planQuery, type Attempt } from '@/lib/knowledge/indexing/query-plan';
import { wordTerms } from '@/lib/knowledge/indexing/word-terms';
import { presentLocation } from '@/lib/knowledge/items/item-schemas';
import { rankChunks, type ChunkFilter } from '@/lib/knowledge/segments/rank';
import type { Snapshot } from '@/lib/knowledge/segments/snapshot';
import { LIMITS } from '@/lib/platform/config/limits';
import { openText } from '@/lib/platform/db/sealed-content';
import { readChunks, type FoundChunk } from './found-chunks';

export interface Wanted {
  text: string;
  filter: ChunkFilter;
  limit: number;
}

export interface Found {
  chunks: FoundChunk[];
  /** The terms that were searched for. */
  terms: ReadonlySet<string>;
  /** A quoted phrase that all the chunks have. */
  phrase?: string;
  notes: string[];
}

const MAX_CHECKED_AT_ONCE = 250;

const noPhrase = (phrases: string[]): string =>
  `Nothing that was searched has ${phrases.length > 1 ? 'all the quoted phrases' : 'the quoted phrase'} as written, so the words were searched for separately.`;
const PHRASE_TOO_COMMON = `The quoted phrase has only common words, so only the best ${LIMITS.phraseChunks.toLocaleString('en')} passages were checked for it. Add a rarer word or a filter.`;
const NO_WORDS =
  'The query has no word that can be searched for. Very common words, such as "the", are left out. Use more specific words, or put a phrase in double quotes.';

const termsIn = (attempts: Attempt[]): Set<string> =>
  new Set(attempts.flatMap(({ scored }) => scored.flat()));

/** A memory's title is only the start of its text. */
function fieldsOf({ row }: FoundChunk): (string | undefined)[] {
  const { heading, sheet } = presentLocation(row.location);
  return [row.kind === 'document' ? openText(row.title) : undefined, heading, sheet, openText(row.text)];
}

/** The index has no positions, so the chunks that have a phrase's words are read, best first, until enough have it. */
async function findPhrases(
  snapshot: Snapshot,
  { text, filter, limit }: Wanted,
  phrases: string[],
): Promise<Found> {
  const termsOf = wordTerms(snapshot.languages);
  const attempts = planQuery(text, termsOf).slice(0, 1);
  const candidates = await rankChunks(snapshot, {
    scored: attempts[0]?.scored ?? [],
    required: phrases.flatMap((phrase) => phraseClauses(phrase, termsOf)),
    filter,
    unscored: true,
    limit: LIMITS.phraseChunks + 1,
  });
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
  return { chunks: chunks.slice(0, limit), terms: termsIn(attempts), phrase: phrases[0], notes };
}

async function findWords(snapshot: Snapshot, { text, filter, limit }: Wanted): Promise<Found> {
  const attempts = planQuery(text, wordTerms(snapshot.languages));
  for (const attempt of attempts) {
    const chunks = await readChunks(
      snapshot.query,
      await rankChunks(snapshot, { ...attempt, filter, limit }),
    );
    if (chunks.length > 0) return { chunks, terms: termsIn([attempt]), notes: [] };
  }
  return { chunks: [], terms: new Set(), notes: attempts.length === 0 ? [NO_WORDS] : [] };
}

export async function findByKeyword(snapshot: Snapshot, wanted: Wanted): Promise<Found> {
  const phrases = phrasesOf(wanted.text);
  if (phrases.length === 0) return findWords(snapshot, wanted);
  const exact = await findPhrases(snapshot, wanted, phrases);
  if (exact.chunks.length > 0) return exact;
  const found = await findWords(snapshot, wanted);
  return { ...found, notes: [noPhrase(phrases), ...exact.notes] };
}
