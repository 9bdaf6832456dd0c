import { plainForm } from './fold';
import { LETTER, UNSPACED } from './tokenize';

/** A straight quote that follows a letter or a digit, as in 5" pipe, opens nothing. */
const QUOTED = new RegExp(String.raw`(?<!${LETTER})"([^"“”]*)["”]|[“„]([^"“”]*)["“”]|«([^»]*)»`, 'gv');
const GAP_IN_UNSPACED = new RegExp(String.raw` (?:(?<=${UNSPACED} )|(?=${UNSPACED}))`, 'gv');
/** Markdown's marks, which a reader does not see. */
const EMPHASIS = /[*`]+|\b_+|_+\b/g;
const STARTS_IN_WORD = new RegExp(String.raw`^[${LETTER}\p{M}]`, 'v');
const ENDS_IN_WORD = new RegExp(String.raw`[${LETTER}\p{M}]$`, 'v');

/** The query's quoted phrases. A quote that is not closed is only punctuation. */
export function phrasesOf(query: string): string[] {
  return [...query.matchAll(QUOTED)]
    .map((match) => (match[1] ?? match[2] ?? match[3] ?? '').trim())
    .filter((phrase) => /[\p{L}\p{N}]/u.test(phrase));
}

const comparable = (text: string): string =>
  plainForm(text)
    .toLowerCase()
    .replace(/\s{2,}|[^\S ]/g, ' ')
    .replace(GAP_IN_UNSPACED, '');

function holds(text: string, phrase: string): boolean {
  const [opensWord, closesWord] = [STARTS_IN_WORD.test(phrase), ENDS_IN_WORD.test(phrase)];
  for (let at = text.indexOf(phrase); at >= 0; at = text.indexOf(phrase, at + 1)) {
    const end = at + phrase.length;
    if (opensWord && ENDS_IN_WORD.test(text.slice(Math.max(0, at - 2), at))) continue;
    if (!closesWord || !STARTS_IN_WORD.test(text.slice(end, end + 2))) return true;
  }
  return false;
}

/** Gives the test of whether a text has all the phrases as written, but for case and spacing, and as whole words. */
export function phraseTest(phrases: readonly string[]): (text: string) => boolean {
  const wanted = phrases.map(comparable);
  return (text) => {
    const plain = comparable(text);
    return wanted.every((phrase) => holds(plain, phrase) || holds(plain.replace(EMPHASIS, ''), phrase));
  };
}

/** Where the phrase starts in the text as it is stored, or -1. This is for previews, and misses some odd spellings. */
export function findPhrase(text: string, phrase: string): number {
  // No word may hold a character of the gap, or the pattern could backtrack without end.
  const words = phrase
    .split(/[\s*_`]+/)
    .filter(Boolean)
    .map((word) => word.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&').replace(/['’]/g, "['’]"));
  return text.search(new RegExp(words.join('[\\s*_`]*'), 'iu'));
}
