import { stem } from 'porter2';
import { STOP_WORDS } from './stop-words';

// What this file produces is stored in the index: a change to it needs a migration that indexes again.

export interface TextToken {
  start: number;
  end: number;
  /** What a word, or each word of a compound, is indexed under. */
  words: readonly string[];
  /** For a compound such as `db.ERR-40`: the whole of it, then its inner compounds. */
  wholes: readonly string[];
  /** One character of a script without spaces. It is always indexed, but searched only when it stands alone. */
  character?: string;
}

const UNSPACED = String.raw`[[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]&&[\p{L}\p{Nl}]]`;
const INVISIBLE = String.raw`\u00ad\u200c-\u200f\u2060\ufeff`;
const LETTER = String.raw`[[\p{L}\p{N}]--${UNSPACED}]`;
const WORD = String.raw`${LETTER}(?:[${LETTER}\p{M}${INVISIBLE}]|(?<=\u00ad)\n)*`;
const JOINER = String.raw`(?:-\n|::|_+|[\-.:\/@'’‐‑＿－．])`;
const CHARACTER = String.raw`${UNSPACED}[\p{M}ﾞﾟ]*`;
// A line may wrap in the middle of a Chinese or Japanese word.
const RUN = new RegExp(String.raw`(${WORD}(?:${JOINER}${WORD})*)|${CHARACTER}(?:\n?${CHARACTER})*`, 'gv');
const CHARACTERS = new RegExp(CHARACTER, 'gv');
const INVISIBLES = new RegExp(String.raw`\u00ad\n|[${INVISIBLE}]`, 'gv');

const UNDECOMPOSED: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  đ: 'd',
  ð: 'd',
  ł: 'l',
  ı: 'i',
  ς: 'σ',
  þ: 'th',
  '’': "'",
  '‐': '-',
};

/** Drops case, ligatures, accents and Hebrew and Arabic vowel points. Marks that spell a word, as in Indic scripts, stay. */
function fold(text: string): string {
  if (/^[ -~]*$/.test(text)) return text.toLowerCase();
  return text
    .replace(INVISIBLES, '')
    .normalize('NFKD')
    .toLowerCase()
    .replace(/(?=\p{M})[\u0300-\u036f\u0591-\u05c7\u064b-\u065f]/gu, '')
    .replace(/[ßæœøđðłıςþ’‐]/g, (letter) => UNDECOMPOSED[letter] ?? letter)
    .normalize('NFC');
}

function analyseRun(run: string): Pick<TextToken, 'words' | 'wholes'> {
  const folded = fold(run).replace(/'s(?![\p{L}\p{N}])/gu, '');
  const parts = folded.split(/[^\p{L}\p{N}\p{M}]+/u).filter(Boolean);
  // A hyphen at the end of a line may have split one word, or may belong to a compound.
  if (folded.includes('-\n')) parts.push(folded.replaceAll('-\n', ''));
  const words = parts
    .filter((part) => !STOP_WORDS.has(part))
    .map((part) => (/^[a-z]+$/.test(part) ? stem(part) : part));
  if (parts.length < 2) return { words, wholes: [] };
  const whole = folded.replaceAll('\n', '');
  const pieces = [whole, ...whole.split(/[:/@]/), ...whole.split(/[:/@.]/)];
  return { words, wholes: [...new Set(pieces.filter((piece) => /[^\p{L}\p{N}\p{M}]/u.test(piece)))] };
}

const MAX_REMEMBERED_RUNS = 50_000;
const remembered = new Map<string, Pick<TextToken, 'words' | 'wholes'>>();

function rememberedRun(run: string): Pick<TextToken, 'words' | 'wholes'> {
  let terms = remembered.get(run);
  if (terms) return terms;
  if (run.length > 40) return analyseRun(run);
  if (remembered.size >= MAX_REMEMBERED_RUNS) remembered.clear();
  // Copied, because a slice would keep the whole text that it came from in memory.
  const copy = Buffer.from(run).toString();
  remembered.set(copy, (terms = analyseRun(copy)));
  return terms;
}

/** Text without spaces is indexed as overlapping pairs of characters, which needs no dictionary. */
function pairs(run: string, offset: number): TextToken[] {
  const characters = [...run.matchAll(CHARACTERS)].map((match) => ({
    start: offset + match.index,
    end: offset + match.index + match[0].length,
    text: match[0].normalize('NFKC'),
  }));
  if (characters.length === 1)
    return characters.map(({ start, end, text }) => ({ start, end, words: [text], wholes: [] }));
  return characters.map(({ start, end, text }, index) => {
    const next = characters[index + 1];
    return {
      start,
      end: next?.end ?? end,
      words: next ? [text + next.text] : [],
      wholes: [],
      character: text,
    };
  });
}

export function tokenize(text: string): TextToken[] {
  const tokens: TextToken[] = [];
  // Not `matchAll`, which copies the pattern, and for a short text that is most of the work.
  RUN.lastIndex = 0;
  for (let match; (match = RUN.exec(text));) {
    if (match[1] === undefined) for (const token of pairs(match[0], match.index)) tokens.push(token);
    else {
      const { words, wholes } = rememberedRun(match[0]);
      tokens.push({ start: match.index, end: match.index + match[0].length, words, wholes });
    }
  }
  return tokens;
}

export function indexedTerms({ words, wholes, character }: TextToken): readonly string[] {
  return wholes.length === 0 && !character ? words : [...words, ...wholes, ...(character ? [character] : [])];
}
