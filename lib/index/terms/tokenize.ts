import { fold, INVISIBLE, plainForm } from './fold';
import { memoise } from './memoise';
import { STOP_WORDS } from './stop-words';
import type { WordTerms } from './word-terms';

/** Words are in lower case and not yet stemmed. */
interface Reading {
  /** The word, or each word of a compound, less stop words. A text's length is the number of these. */
  words: readonly string[];
  /** For a compound such as `db.ERR-40`: the whole of it, then its inner compounds. These are never stemmed. */
  wholes: readonly string[];
  /** The same thing written as one word: `wifi` for `Wi-Fi`, and `1250000` for `1,250,000`. */
  joined?: string;
  /** Other words that it is found by: the parts of a camelCase name, or one character of a script without spaces. */
  inner: readonly string[];
  /** Stop words that are written in capitals, such as `IT`. They stay in capitals. */
  acronyms: readonly string[];
}

export interface TextToken extends Reading {
  start: number;
  end: number;
}

export const UNSPACED = String.raw`[[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]&&[\p{L}\p{Nl}]]`;
export const LETTER = String.raw`[[\p{L}\p{N}]--${UNSPACED}]`;
const SYMBOL_NAME = String.raw`[A-Za-z](?:\+\+|#)(?![A-Za-z+#])`;
const WORD = String.raw`(?:${SYMBOL_NAME}|${LETTER}(?:[${LETTER}\p{M}${INVISIBLE}]|(?<=\u00ad)\n)*)`;
const JOINER = String.raw`(?:-\n|::|_+|[\-.:\/@'’‐‑＿－．])`;
const CHARACTER = String.raw`${UNSPACED}[\p{M}ﾞﾟ]*`;
// A line may wrap in the middle of a Chinese or Japanese word.
const RUN = new RegExp(String.raw`(${WORD}(?:${JOINER}${WORD})*)|${CHARACTER}(?:\n?${CHARACTER})*`, 'gv');
const CHARACTERS = new RegExp(CHARACTER, 'gv');
const PART = /[\p{L}\p{N}\p{M}]+(?:\+\+|#)?/gu;
const HUMP = /(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/u;
const VERSION_MARK = /(?<![\p{L}\p{N}])v(?=\d+\.\d)/gu;
/** The start of a part number: the `ab-12` of `ab-12-x`. */
const LETTERS_THEN_NUMBER = /(?<![a-z\d])[a-z]+[-_]\d+(?=[-_])/g;
/** In groups of three, or as India writes them. */
const AMOUNT =
  /(?<![\d.,])[1-9]\d{0,2}(?:([,.'’ \u00a0\u202f\u2009])\d{3}(?:\1\d{3})*|(?:,\d\d)+,\d{3})(?!\d)/g;

const NONE: readonly string[] = [];
const NOTHING: Reading = {
  words: NONE,
  wholes: NONE,
  joined: undefined,
  inner: NONE,
  acronyms: NONE,
};

const partsOf = (text: string): string[] => text.match(PART) ?? [];
const isStopWord = (word: string): boolean => STOP_WORDS.has(fold(word));
const searchable = (words: string[]): readonly string[] => {
  const kept = words.filter((word) => fold(word) && !isStopWord(word));
  return kept.length > 0 ? kept : NONE;
};

/** Two numbers are never joined, since 1-2 is not 12. Nor are the parts of a path or an address. */
function joinedForm(compound: string): string | undefined {
  return /[:/@'+#]|\d[-_.]+\d/.test(compound) ? undefined : partsOf(compound).join('');
}

const readRun = memoise((run): Reading => {
  const written = plainForm(run).replace(/'s(?![\p{L}\p{N}])/giu, '');
  const lower = written.toLowerCase();
  const parts = partsOf(lower.replace(VERSION_MARK, ''));
  // A hyphen at the end of a line may have split one word, or may belong to a compound.
  if (lower.includes('-\n')) parts.push(lower.replaceAll('-\n', ''));
  const capitals = written === lower ? [] : partsOf(written);
  const humps = capitals.flatMap((part) => (HUMP.test(part) ? part.split(HUMP) : []));
  const inner = humps.filter((hump) => hump.length > 1).map((hump) => hump.toLowerCase());
  const acronyms = capitals.filter((part) => /^[A-Z]{2,}$/.test(part) && isStopWord(part.toLowerCase()));
  const reading = { ...NOTHING, words: searchable(parts), acronyms: acronyms.length > 0 ? acronyms : NONE };
  if (parts.length < 2) return { ...reading, inner: searchable(inner) };

  const whole = lower.replaceAll('\n', '');
  const versions = whole.match(/(?<![\d.])\d+(?:\.\d+)+/g) ?? [];
  const pieces = [whole, ...whole.split(/[:/@]/), ...whole.split(/[:/@.]/), ...versions];
  const compounds = [...new Set(pieces)].filter((piece) => partsOf(piece).length > 1);
  const [joined] = searchable([joinedForm(whole) ?? '']);
  for (const piece of [...compounds.slice(1), ...(whole.match(LETTERS_THEN_NUMBER) ?? [])])
    inner.push(joinedForm(piece) ?? '');
  inner.push(...partsOf(lower).filter((part) => !parts.includes(part)));
  return {
    ...reading,
    wholes: compounds.map(fold),
    joined: joined && parts.includes(joined) ? undefined : joined,
    inner: searchable(inner),
  };
});

function tokenAt(start: number, end: number, reading: Reading): TextToken {
  const { words, wholes, joined, inner, acronyms } = reading;
  return { start, end, words, wholes, joined, inner, acronyms };
}

/** Text without spaces is indexed as overlapping pairs of characters, which needs no dictionary. */
function addPairs(tokens: TextToken[], run: string, offset: number): void {
  const characters = [...run.matchAll(CHARACTERS)].map((match) => ({
    start: offset + match.index,
    end: offset + match.index + match[0].length,
    text: match[0].normalize('NFKC'),
  }));
  characters.forEach(({ start, end, text }, index) => {
    const next = characters[index + 1];
    tokens.push(tokenAt(start, end, { ...NOTHING, [characters.length === 1 ? 'words' : 'inner']: [text] }));
    if (next) tokens.push(tokenAt(start, next.end, { ...NOTHING, words: [text + next.text] }));
  });
}

const isCapital = (code: number): boolean => code >= 65 && code <= 90;
const isDigit = (code: number): boolean => code >= 48 && code <= 57;

/** Two plain words with one space between them, as the one word that they may also be written as. */
export function joinPair(text: string, first: TextToken, second: TextToken): TextToken | undefined {
  if (second.start !== first.end + 1 || !/[ \u00a0]/.test(text.charAt(first.end))) return undefined;
  const pair = text.slice(first.start, second.end);
  if (!/^[\p{sc=Latin}\p{sc=Cyrillic}]+\s[\p{sc=Latin}\p{sc=Cyrillic}\d]+$/u.test(pair)) return undefined;
  const [joined] = searchable([plainForm(pair).replace(' ', '').toLowerCase()]);
  return joined ? tokenAt(first.start, second.end, { ...NOTHING, joined }) : undefined;
}

/** `Wi Fi` and `XJ 900` look like names, and two ordinary words do not. */
function looksLikeName(text: string, first: TextToken, second: TextToken): boolean {
  const initial = text.charCodeAt(second.start);
  return (
    first.words.length === 1 &&
    (isDigit(initial) || (isCapital(initial) && isCapital(text.charCodeAt(first.start))))
  );
}

/** Gives a token for each word or compound, and further ones, which overlap those, for names and amounts. */
export function tokenize(text: string): TextToken[] {
  const tokens: TextToken[] = [];
  let previous: TextToken | undefined;
  // Not `matchAll`, which copies the pattern, and for a short text that is most of the work.
  RUN.lastIndex = 0;
  for (let match; (match = RUN.exec(text));) {
    if (match[1] === undefined) {
      addPairs(tokens, match[0], match.index);
      continue;
    }
    const token = tokenAt(match.index, RUN.lastIndex, readRun(match[0]));
    const name = previous && looksLikeName(text, previous, token) && joinPair(text, previous, token);
    if (name) tokens.push(name);
    tokens.push((previous = token));
  }
  for (let match; (match = AMOUNT.exec(text));)
    tokens.push(tokenAt(match.index, AMOUNT.lastIndex, { ...NOTHING, joined: match[0].replace(/\D/g, '') }));
  return tokens;
}

/**
 * Where the stretch that starts at `from` ends. No token crosses the end of a stretch, so each can be tokenized alone.
 * It ends at the first space that cannot be inside a name or an amount.
 */
export function stretchEnd(text: string, from: number): number {
  let capitalised = false;
  for (let at = from; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code !== 32) capitalised ||= isCapital(code);
    else {
      const next = text.charCodeAt(at + 1);
      if (!isDigit(next) && !(capitalised && isCapital(next))) return at;
    }
  }
  return text.length;
}

/** All the terms that it is indexed under. */
export function indexedTerms(reading: Reading, termsOf: WordTerms): readonly string[] {
  const { words, inner, joined, wholes, acronyms } = reading;
  if (words.length === 1 && !joined && inner.length + wholes.length + acronyms.length === 0)
    return termsOf(words[0] as string);
  return [
    ...[...words, ...inner, ...(joined ? [joined] : [])].flatMap((word) => termsOf(word)),
    ...wholes,
    ...acronyms,
  ];
}
