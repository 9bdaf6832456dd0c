import type { Chunk } from '@/lib/knowledge/formats/document';
import { languagesOf, type Language } from './languages';
import type { TermHasher } from './term-hash';
import { indexedTerms, tokenize, type Reading } from './tokenize';
import { wordTerms } from './word-terms';

/**
 * Raise this with any change to the terms that a text or an item's labels give, a new release of a stemmer or of the
 * language detector included. Whatever a lower version built is then rebuilt in the background.
 */
export const INDEX_VERSION = 2;

const MAX_COUNT = 32_767;

/** What the index holds for one chunk. */
export interface Analysis {
  length: number;
  languages: Language[];
  /** Hashed. */
  terms: Float64Array;
  frequencies: Uint16Array;
}

export type IndexEntry = Chunk & Analysis;

/** Every chunk is also found by its item's title, or a memory's tags, and by the headings above it. */
function indexedText({ location, text }: Chunk, title: string): string {
  return [title.normalize('NFC'), location.heading, location.sheet, text].filter(Boolean).join('\n\n');
}

function termHashes(languages: Language[], hashTerm: TermHasher): (reading: Reading) => number[] {
  const [key, termsOf] = [languages.join(), wordTerms(languages)];
  return (reading) => {
    const last = reading.indexed;
    if (last?.languages === key && last.hashTerm === hashTerm) return last.hashes;
    const hashes = indexedTerms(reading, termsOf).map((term) => hashTerm(term));
    reading.indexed = { languages: key, hashTerm, hashes };
    return hashes;
  };
}

function countTerms(hashes: number[]): Pick<Analysis, 'terms' | 'frequencies'> {
  const terms = new Float64Array(hashes).sort();
  const frequencies = new Uint16Array(terms.length);
  let last = -1;
  for (const term of terms) {
    if (last < 0 || term !== terms[last]) terms[++last] = term;
    frequencies[last] = Math.min((frequencies[last] as number) + 1, MAX_COUNT);
  }
  return { terms: terms.subarray(0, last + 1), frequencies: frequencies.subarray(0, last + 1) };
}

export async function indexEntry(chunk: Chunk, title: string, hashTerm: TermHasher): Promise<IndexEntry> {
  const languages = await languagesOf(chunk.text);
  const hashesOf = termHashes(languages, hashTerm);
  const hashes: number[] = [];
  let length = 0;
  for (const { words, reading } of tokenize(indexedText(chunk, title))) {
    length += words.length;
    for (const hash of hashesOf(reading)) hashes.push(hash);
  }
  return { ...chunk, length: Math.min(length, MAX_COUNT), languages, ...countTerms(hashes) };
}
