import { isUuid } from '@/lib/platform/schemas/fields';
import { joinPair, tokenize, type TextToken } from './tokenize';
import type { WordTerms } from './word-terms';

/** Terms that stand for the same word. A chunk matches if it has any of them. */
export type Clause = readonly string[];

export interface Attempt {
  /** A chunk's score is summed over these. It must match at least one. */
  scored: Clause[];
  /** It must match all of these. */
  required: Clause[];
}

/** In a query this short, any two words may be one name. */
const SHORT_QUERY_TOKENS = 3;
const CONNECTIVES = ['AND', 'OR', 'NOT'];

const anyOf = (scored: Clause[]): Attempt => ({ scored, required: [] });
const allOf = (scored: Clause[]): Attempt => ({ scored, required: scored });
const spans = (outer: TextToken, token: TextToken): boolean =>
  outer.start <= token.start && token.end <= outer.end;
const isJoin = ({ words, wholes, joined }: TextToken): boolean =>
  !!joined && words.length + wholes.length === 0;

/** Gives each clause once. `others` are further spellings, which do not make a clause another one. */
function distinct(entries: [own: Clause, others?: Clause][]): Clause[] {
  const clauses = new Map<string, Set<string>>();
  for (const [own, others = []] of entries)
    clauses.set(own.join(), new Set([...(clauses.get(own.join()) ?? own), ...others]));
  return [...clauses.values()].map((terms) => [...terms]);
}

/** `IT` is searched for, but not the stop words of a sentence in capitals, nor the AND of "cats AND dogs". */
function acronymsOf(query: string, tokens: TextToken[]): string[] {
  const found = tokens.flatMap(({ acronyms }) => acronyms);
  if (found.length > 1 && !/\p{Ll}/u.test(query)) return [];
  return tokens.length > 1 ? found.filter((word) => !CONNECTIVES.includes(word)) : found;
}

/** A version is the same with or without its v. */
const spellingsOf = (whole: string): Clause => [...new Set([whole, whole.replace(/^v(?=\d+\.\d)/, '')])];

/** What to search for, in order, until something is found. A query with no searchable word gives nothing to try. */
export function planQuery(written: string, termsOf: WordTerms): Attempt[] {
  const query = written.normalize('NFC');
  const all = tokenize(query);
  const [tokens, joins] = [all.filter((token) => !isJoin(token)), all.filter(isJoin)];
  if (tokens.length <= SHORT_QUERY_TOKENS)
    joins.push(
      ...tokens.slice(1).flatMap((next, at) => joinPair(query, tokens[at] as TextToken, next) ?? []),
    );
  const joinedTerms = (token: TextToken): Clause =>
    [token, ...joins.filter((join) => spans(join, token))].flatMap(({ joined }) =>
      joined ? termsOf(joined) : [],
    );
  const eachWord = (words: readonly string[]): Clause[] => distinct(words.map((word) => [termsOf(word)]));

  // Whoever asks for ERR-4012 does not want ERR-4013, but would take "ERR 4012".
  const [first] = tokens;
  const [whole] = first?.wholes ?? [];
  if (first && whole && tokens.length === 1 && /[\d_]/.test(whole)) {
    const exact = anyOf(distinct([[spellingsOf(whole), joinedTerms(first)]]));
    return isUuid(whole) || first.words.length === 0 ? [exact] : [exact, allOf(eachWord(first.words))];
  }
  const amount = joins.find(
    (join) => /^\d+$/.test(join.joined ?? '') && tokens.every((token) => spans(join, token)),
  );
  if (amount?.joined)
    return [anyOf([termsOf(amount.joined)]), allOf(eachWord(tokens.flatMap(({ words }) => words)))];

  const clauses = distinct([
    ...tokens.flatMap((token): [Clause, Clause?][] => {
      const [compound] = token.wholes;
      if (compound && isUuid(compound)) return [[[compound]]];
      const words = token.words.map((word): [Clause, Clause] => [termsOf(word), joinedTerms(token)]);
      // Hyphenated prose is ranked by its words, so that it counts no more than the same words with spaces.
      if (!compound || (/^[\p{L}'-]+$/u.test(compound) && words.length > 0)) return words;
      return [...words, [spellingsOf(compound), joinedTerms(token)]];
    }),
    ...acronymsOf(query, tokens).map((acronym): [Clause] => [[acronym]]),
  ]);
  if (clauses.length === 0) return [];
  // A camelCase name that nothing has may be there as separate words.
  const humps = tokens.length === 1 ? eachWord(first?.inner ?? []) : [];
  return humps.length > 1 ? [anyOf(clauses), allOf(humps)] : [anyOf(clauses)];
}

/** What every chunk that has the phrase must match, whatever its case. */
export function phraseClauses(phrase: string, termsOf: WordTerms): Clause[] {
  return distinct(
    tokenize(phrase.normalize('NFC')).flatMap(({ words }) => words.map((word): [Clause] => [termsOf(word)])),
  );
}
