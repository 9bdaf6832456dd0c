import { isUuid } from '@/lib/platform/schemas/fields';
import { tokenize } from './tokenize';

export interface Attempt {
  terms: string[];
  /** How many of the terms a chunk must have. */
  required: number;
}

const anyOf = (terms: readonly string[]): Attempt => ({ terms: [...new Set(terms)], required: 1 });

/** What to search for, in order, until something is found. A query with no searchable word gives nothing to try. */
export function planQuery(query: string): Attempt[] {
  const tokens = tokenize(query.normalize('NFC'));
  const [whole] = tokens[0]?.wholes ?? [];
  if (tokens.length === 1 && whole && /[\d_]/.test(whole)) {
    // Whoever asks for ERR-4012 does not want ERR-4013, but would take "ERR 4012".
    const parts = anyOf(tokens[0]?.words ?? []).terms;
    return isUuid(whole) || parts.length === 0
      ? [anyOf([whole])]
      : [anyOf([whole]), { terms: parts, required: parts.length }];
  }
  const terms = tokens.flatMap(({ words, wholes: [compound] }) => {
    if (!compound) return words;
    if (isUuid(compound)) return [compound];
    // Hyphenated prose is ranked by its words, so that it counts no more than the same words with spaces.
    return /^[\p{L}'-]+$/u.test(compound) && words.length > 0 ? words : [...words, compound];
  });
  return terms.length > 0 ? [anyOf(terms)] : [];
}
