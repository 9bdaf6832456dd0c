import {
  matchMeaning,
  matchPhraseWords,
  matchWords,
  type AwaitedMeaning,
  type Snapshot,
  type Wanted,
} from '@/lib/index/entry/query';
import { phraseTest } from '@/lib/index/entry/terms';
import { presentLocation } from '@/lib/knowledge/items/item-schemas';
import { LIMITS } from '@/lib/platform/config/limits';
import { openText } from '@/lib/platform/db/sealed-content';
import { readChunks, type Found, type FoundChunk } from './found-chunks';

const MAX_CHECKED_AT_ONCE = 250;

const PHRASE_TOO_COMMON = `The quoted phrase has only common words, so only the best ${LIMITS.phraseChunks.toLocaleString('en')} passages were checked for it. Add a rarer word or a filter.`;
const NO_WORDS =
  'The query has no word that can be searched for. Very common words, such as "the", are left out. Use more specific words, or put a phrase in double quotes.';

const CATCHING_UP =
  'Search by meaning is still catching up with some texts. Until it has, those are found only by keyword.';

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
  const wanted = { text, filter, limit: LIMITS.phraseChunks + 1 };
  const { chunks: candidates, terms } = await matchPhraseWords(snapshot, wanted, phrases);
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
    terms,
    phrase: phrases[0],
    notes,
  };
}

export async function findWords(snapshot: Snapshot, wanted: Wanted): Promise<Found> {
  const matches = await matchWords(snapshot, wanted);
  if (!matches) return { mode: 'keyword', chunks: [], terms: new Set(), notes: [NO_WORDS] };
  const chunks = await readChunks(snapshot.query, matches.chunks);
  return { mode: 'keyword', chunks, terms: matches.terms, notes: [] };
}

/** Gives nothing if the query turns out to have no vector. */
export async function findByMeaning(
  snapshot: Snapshot,
  wanted: Wanted,
  meaning: AwaitedMeaning,
): Promise<Found | undefined> {
  const matches = await matchMeaning(snapshot, wanted, meaning);
  if (!matches) return undefined;
  const { terms, words, incomplete } = matches;
  const chunks = await readChunks(snapshot.query, matches.chunks);
  return { mode: meaning.mode, chunks, terms, words, notes: incomplete ? [CATCHING_UP] : [] };
}
