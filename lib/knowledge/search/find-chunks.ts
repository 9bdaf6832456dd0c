import * as index from '@/lib/index/entry/query';
import { phraseTest } from '@/lib/index/entry/terms';
import { readChunkRows, type ChunkRow } from '@/lib/knowledge/items/chunk-rows';
import { presentLocation } from '@/lib/knowledge/items/item-schemas';
import { LIMITS } from '@/lib/platform/config/limits';
import { openText } from '@/lib/platform/db/sealed-content';
import type { Sought } from './preview';
import type { SearchHit, SearchResult } from './search-schemas';

const MAX_CHECKED_AT_ONCE = 250;

const PHRASE_TOO_COMMON = `The quoted phrase has only common words, so only the best ${LIMITS.phraseChunks.toLocaleString('en')} passages were checked for it. Add a rarer word or a filter.`;
const NO_WORDS =
  'The query has no word that can be searched for. Very common words, such as "the", are left out. Use more specific words, or put a phrase in double quotes.';

const CATCHING_UP =
  'Search by meaning is still catching up with some texts. Until it has, those are found only by keyword.';

export interface FoundChunk extends index.RankedChunk {
  row: ChunkRow;
  /** A chunk without it matched by keyword. */
  matchedBy?: SearchHit['matched_by'];
  /** Where the part that matched by meaning starts. */
  closestAt?: number;
}

export interface Found extends Omit<Sought, 'languages' | 'closestAt'> {
  mode: SearchResult['mode'];
  chunks: FoundChunk[];
  notes: string[];
}

async function readChunks({ query }: index.Snapshot, ranked: index.RankedChunk[]): Promise<FoundChunk[]> {
  const ids = ranked.map(({ id }) => id);
  const rows = await readChunkRows(query, ids);
  return ranked.flatMap((chunk) => {
    const row = rows.get(chunk.id);
    return row ? [{ ...chunk, row }] : [];
  });
}

/** A memory's title is only the start of its text. */
function fieldsOf({ row }: FoundChunk): (string | undefined)[] {
  const { heading, sheet } = presentLocation(row.location);
  return [row.kind === 'document' ? openText(row.title) : undefined, heading, sheet, openText(row.text)];
}

/** The index has no positions, so the chunks that have a phrase's words are read, best first, until enough have it. */
export async function findPhrases(
  snapshot: index.Snapshot,
  { text, filter, limit }: index.Wanted,
  phrases: string[],
): Promise<Found> {
  const wanted = { text, filter, limit: LIMITS.phraseChunks + 1 };
  const { chunks: candidates, terms } = await index.matchPhraseWords(snapshot, wanted, phrases);
  const more = candidates.splice(LIMITS.phraseChunks).length > 0;
  const hasPhrases = phraseTest(phrases);
  const passes = (chunk: FoundChunk): boolean => hasPhrases(fieldsOf(chunk).join('\0'));

  const chunks: FoundChunk[] = [];
  for (
    let size = limit;
    candidates.length > 0 && chunks.length < limit;
    size = Math.min(4 * size, MAX_CHECKED_AT_ONCE)
  )
    chunks.push(...(await readChunks(snapshot, candidates.splice(0, size))).filter(passes));
  const notes = more && chunks.length < limit ? [PHRASE_TOO_COMMON] : [];
  return { mode: 'keyword', chunks: chunks.slice(0, limit), terms, phrase: phrases[0], notes };
}

export async function findWords(snapshot: index.Snapshot, wanted: index.Wanted): Promise<Found> {
  const matches = await index.matchWords(snapshot, wanted);
  if (!matches) return { mode: 'keyword', chunks: [], terms: new Set(), notes: [NO_WORDS] };
  const chunks = await readChunks(snapshot, matches.chunks);
  return { mode: 'keyword', chunks, terms: matches.terms, notes: [] };
}

/** Gives nothing if the query turns out to have no vector. */
export async function findByMeaning(
  snapshot: index.Snapshot,
  wanted: index.Wanted,
  meaning: index.AwaitedMeaning,
): Promise<Found | undefined> {
  const matches = await index.matchMeaning(snapshot, wanted, meaning);
  if (!matches) return undefined;
  const { terms, words, incomplete } = matches;
  const chunks = await readChunks(snapshot, matches.chunks);
  return { mode: meaning.mode, chunks, terms, words, notes: incomplete ? [CATCHING_UP] : [] };
}
