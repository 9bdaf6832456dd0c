import { indexedTerms, tokenize } from '@/lib/knowledge/indexing/tokenize';

const PREVIEW_CHARS = 500;
const LEAD_CHARS = 80;
const MAX_WORD_CHARS = 30;

export interface Match {
  start: number;
  end: number;
  term: string;
}

/**
 * Finds each stretch between spaces that could hold a term, since tokenizing the others would take most of a search's
 * time. A stem differs from its word in its last two letters at most, and folding leaves ASCII as it is but for case.
 */
function* likelyStretches(text: string, terms: ReadonlySet<string>): Generator<[start: number, end: number]> {
  const starts = [...terms].flatMap(
    (term) => /^[a-z0-9]+/.exec(term.slice(0, Math.max(1, term.length - 2))) ?? [],
  );
  const hints = new RegExp(String.raw`[^\0-\x7f]|-\n|(?<![a-z0-9])(?:${starts.join('|') || '$'})`, 'gi');
  for (let hint; (hint = hints.exec(text)) && hint.index < text.length;) {
    const space = text.indexOf(' ', hint.index);
    hints.lastIndex = space < 0 ? text.length : space;
    yield [text.lastIndexOf(' ', hint.index) + 1, hints.lastIndex];
  }
}

export function findMatches(text: string, terms: ReadonlySet<string>): Match[] {
  const matches: Match[] = [];
  for (const [from, to] of likelyStretches(text, terms)) {
    for (const token of tokenize(text.slice(from, to))) {
      const term = indexedTerms(token).find((each) => terms.has(each));
      if (term)
        matches.push({
          start: from + token.start,
          end: from + (term === token.character ? token.start + term.length : token.end),
          term,
        });
    }
  }
  return matches;
}

/** Where the stretch with the most different terms starts. */
function densestStart(matches: Match[]): number {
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
  return best.start;
}

/** Moves a cut back to a space if one is near, and never leaves it inside a surrogate pair. */
function cutAt(text: string, at: number): number {
  if (at <= 0 || at >= text.length) return Math.max(0, Math.min(at, text.length));
  const space = Math.max(text.lastIndexOf(' ', at), text.lastIndexOf('\n', at));
  if (space >= 0 && at - space <= MAX_WORD_CHARS) return space;
  return /[\udc00-\udfff]/.test(text.charAt(at)) ? at - 1 : at;
}

export function previewOf(text: string, terms: ReadonlySet<string>): string {
  if (text.length <= PREVIEW_CHARS) return text;
  const wanted = Math.min(densestStart(findMatches(text, terms)) - LEAD_CHARS, text.length - PREVIEW_CHARS);
  const [start, end] = [cutAt(text, wanted), cutAt(text, Math.max(wanted, 0) + PREVIEW_CHARS)];
  return `${start > 0 ? '…' : ''}${text.slice(start, end).trim()}${end < text.length ? '…' : ''}`;
}
