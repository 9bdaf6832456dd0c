import { languagesOf, type Language } from './languages';
import { StretchMemo } from './stretch-memo';
import type { TermHasher } from './term-hash';
import { indexedTerms, stretchEnd, tokenize } from './tokenize';
import { wordTerms } from './word-terms';

/**
 * Raise this with any change to the terms that a text or an item's labels give, a new release of a stemmer or of the
 * language detector included. Whatever a lower version built is then rebuilt in the background.
 */
export const INDEX_VERSION = 2;
/** What an earlier version than this built cannot be searched at all, so it is rebuilt before the server starts. */
export const OLDEST_READABLE_VERSION = 2;

const MAX_COUNT = 32_767;

/** The parts of a chunk that it is found by. */
export interface ChunkText {
  text: string;
  location: { file?: string; heading?: string; sheet?: string };
}

/** What the index holds for one chunk. */
export interface Analysis {
  length: number;
  languages: Language[];
  /** Hashed. */
  terms: Float64Array;
  frequencies: Uint16Array;
}

/** Every chunk is also found by its item's title, or a memory's tags, and by its inner file and the headings above it. */
function indexedText({ location, text }: ChunkText, title: string): string {
  return [title.normalize('NFC'), location.file, location.heading, location.sheet, text]
    .filter(Boolean)
    .join('\n\n');
}

/** Among the hashes of a text's terms, this stands for each word that counts to its length. */
const WORD = -1;

const memos = new WeakMap<TermHasher, StretchMemo>();
/** A number for each set of languages. */
const contexts = new Map<string, number>();

function hashesOf(text: string, languages: Language[], hashTerm: TermHasher): number[] {
  const [memo, context] = [
    memos.get(hashTerm) ?? new StretchMemo(),
    contexts.get(languages.join()) ?? contexts.size,
  ];
  memos.set(hashTerm, memo);
  contexts.set(languages.join(), context);
  const termsOf = wordTerms(languages);
  function read(stretch: string): number[] {
    const values = [];
    for (const token of tokenize(stretch)) {
      for (let left = token.words.length; left > 0; left--) values.push(WORD);
      for (const term of indexedTerms(token, termsOf)) values.push(hashTerm(term));
    }
    return values;
  }

  const hashes: number[] = [];
  for (let from = 0, to; from < text.length; from = to + 1)
    memo.append(text, from, (to = stretchEnd(text, from)), context, read, hashes);
  return hashes;
}

function count(hashes: number[]): Omit<Analysis, 'languages'> {
  const terms = new Float64Array(hashes.length);
  let size = 0;
  for (const hash of hashes) if (hash !== WORD) terms[size++] = hash;
  terms.subarray(0, size).sort();
  const frequencies = new Uint16Array(size);
  let last = -1;
  for (let at = 0; at < size; at++) {
    if (last < 0 || terms[at] !== terms[last]) terms[++last] = terms[at] as number;
    frequencies[last] = Math.min((frequencies[last] as number) + 1, MAX_COUNT);
  }
  return {
    length: Math.min(hashes.length - size, MAX_COUNT),
    terms: terms.subarray(0, last + 1),
    frequencies: frequencies.subarray(0, last + 1),
  };
}

export async function indexEntry<Chunk extends ChunkText>(
  chunk: Chunk,
  title: string,
  hashTerm: TermHasher,
): Promise<Chunk & Analysis> {
  const languages = await languagesOf(chunk.text);
  const { length, terms, frequencies } = count(hashesOf(indexedText(chunk, title), languages, hashTerm));
  return { ...chunk, length, languages, terms, frequencies };
}
