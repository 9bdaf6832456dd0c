import { findPhrase, indexedTerms, tokenize, wordTerms, type Language } from '@/lib/index/entry/terms';

const PREVIEW_CHARS = 500;
const LEAD_CHARS = 80;
const MAX_WORD_CHARS = 30;

export interface Match {
  start: number;
  end: number;
  term: string;
}

export interface Sought {
  terms: ReadonlySet<string>;
  /** A phrase that it is known to have, which the preview then shows. */
  phrase?: string;
  /** How many words of the query the terms stand for. */
  words?: number;
  /** Where the part that is closest in meaning starts, if the text matched by meaning. */
  closestAt?: number;
  /** Those that the text may have been indexed in. */
  languages: readonly Language[];
}

export interface Preview {
  text: string;
  /** In that text, in order. They may overlap. */
  matches: Match[];
}

/** The start of a term, as ASCII text may have it: in either case, inside a camelCase name, or with joiners. */
function hintFor(term: string): string[] {
  // An English stem differs from its word in its last two letters at most.
  const [first, ...rest] =
    /^[a-z0-9]+/i.exec(term.slice(0, Math.max(1, term.length - 2)))?.[0].toLowerCase() ?? '';
  if (!first) return [];
  const start = /\d/.test(first)
    ? String.raw`(?<!\d)${first}`
    : `(?:(?<![A-Za-z])${first}|${first.toUpperCase()})`;
  return [
    [start, ...rest.slice(0, 4).map((letter) => `[${letter}${letter.toUpperCase()}]`)].join("[-_.,' ]*"),
  ];
}

const hintsByTerms = new WeakMap<Sought['terms'], RegExp>();
/** To the end of a word, and of those after it that may be part of the same name or amount. */
const REST_OF_STRETCH = /[^ ]*(?: [A-Z\d][^ ]*)*/y;

/** Finds each stretch between spaces that could hold a term, since tokenizing the others would take most of a search's time. */
function likelyStretches(text: string, { terms, languages }: Sought): [start: number, end: number][] {
  if (languages.some((language) => language !== 'default')) return [[0, text.length]];
  const hints =
    hintsByTerms.get(terms) ??
    new RegExp([String.raw`[^\0-\x7f]|-\n`, ...[...terms].flatMap(hintFor)].join('|'), 'g');
  hintsByTerms.set(terms, hints);
  const stretches: [number, number][] = [];
  for (let hint; (hint = hints.exec(text)); hints.lastIndex = REST_OF_STRETCH.lastIndex) {
    REST_OF_STRETCH.lastIndex = hint.index;
    REST_OF_STRETCH.test(text);
    const [start, last] = [text.lastIndexOf(' ', hint.index) + 1, stretches.at(-1)];
    if (last && start <= last[1] + 1) last[1] = REST_OF_STRETCH.lastIndex;
    else stretches.push([start, REST_OF_STRETCH.lastIndex]);
  }
  return stretches;
}

export function findMatches(text: string, sought: Sought): Match[] {
  const termsOf = wordTerms(sought.languages);
  const matches: Match[] = [];
  for (const [from, to] of likelyStretches(text, sought)) {
    for (const token of tokenize(text.slice(from, to))) {
      const term = indexedTerms(token, termsOf).find((each) => sought.terms.has(each));
      if (term) matches.push({ start: from + token.start, end: from + token.end, term });
    }
  }
  return matches.sort((a, b) => a.start - b.start || b.end - a.end);
}

/** The stretch with the most different terms. */
function densest(matches: Match[]): { start: number; terms: number } {
  let best = { start: 0, terms: 0 };
  matches.forEach(({ start }, first) => {
    const terms = new Set<string>();
    for (
      let next = first, match;
      (match = matches[next]) && match.end <= start + PREVIEW_CHARS - LEAD_CHARS;
      next++
    )
      terms.add(match.term);
    if (terms.size > best.terms) best = { start, terms: terms.size };
  });
  return best;
}

/** A stray word of the query does not draw the preview away from the part that matched by meaning. */
function placeToShow(matches: Match[], { closestAt, words = 0 }: Sought): number {
  const { start, terms } = densest(matches);
  if (closestAt === undefined) return start;
  const within = matches.filter(
    (match) => match.start >= closestAt && match.end <= closestAt + PREVIEW_CHARS,
  );
  const lead = terms - new Set(within.map(({ term }) => term)).size;
  return lead > 1 || (lead > 0 && terms >= words) ? start : closestAt + LEAD_CHARS;
}

/** Moves a cut back to a space if one is near, and never leaves it inside a surrogate pair. */
function cutAt(text: string, at: number): number {
  if (at <= 0 || at >= text.length) return Math.max(0, Math.min(at, text.length));
  const space = Math.max(text.lastIndexOf(' ', at), text.lastIndexOf('\n', at));
  if (space >= 0 && at - space <= MAX_WORD_CHARS) return space;
  return /[\udc00-\udfff]/.test(text.charAt(at)) ? at - 1 : at;
}

/** Cuts out the part of the text that starts a little before `at`. */
function excerpt(text: string, at: number, matches: Match[]): Preview {
  const wanted = Math.min(at - LEAD_CHARS, text.length - PREVIEW_CHARS);
  const [from, to] = [cutAt(text, wanted), cutAt(text, Math.max(wanted, 0) + PREVIEW_CHARS)];
  const [lead, body] = [from > 0 ? '…' : '', text.slice(from, to)];
  const shift = lead.length - (to - body.trimStart().length);
  return {
    text: `${lead}${body.trim()}${to < text.length ? '…' : ''}`,
    matches: matches
      .filter(({ start, end }) => start >= from && end <= to)
      .map(({ start, end, term }) => ({ start: start + shift, end: end + shift, term })),
  };
}

export function previewOf(text: string, sought: Sought): Preview {
  const matches = findMatches(text, sought);
  if (text.length <= PREVIEW_CHARS) return { text, matches };
  const phraseAt = sought.phrase ? findPhrase(text, sought.phrase) : -1;
  return excerpt(text, phraseAt >= 0 ? phraseAt : placeToShow(matches, sought), matches);
}
