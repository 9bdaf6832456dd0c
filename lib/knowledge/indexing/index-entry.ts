import type { Chunk } from '@/lib/knowledge/formats/document';
import { indexedTerms, tokenize } from './tokenize';

const MAX_SMALLINT = 32_767;

/** A chunk with its postings. The lists are PostgreSQL array literals, so that the server only passes them on. */
export interface IndexEntry extends Chunk {
  length: number;
  terms: string;
  frequencies: string;
}

/** Every chunk is also found by its item's title, and by the headings above it. */
export function indexEntry(chunk: Chunk, title: string, hashTerm: (term: string) => string): IndexEntry {
  const counts = new Map<string, number>();
  let length = 0;
  for (const token of tokenize(
    [title.normalize('NFC'), chunk.location.heading, chunk.location.sheet, chunk.text]
      .filter(Boolean)
      .join('\n\n'),
  )) {
    length += token.words.length;
    for (const term of indexedTerms(token)) counts.set(term, (counts.get(term) ?? 0) + 1);
  }
  return {
    ...chunk,
    length: Math.min(length, MAX_SMALLINT),
    terms: `{${[...counts.keys()].map(hashTerm).join(',')}}`,
    frequencies: `{${[...counts.values()].map((count) => Math.min(count, MAX_SMALLINT)).join(',')}}`,
  };
}
