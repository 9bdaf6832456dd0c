import { middleOf, type Glyph } from './line';

const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;
const LEFT_TO_RIGHT = /^(?![\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc])\p{L}/u;
const DIGIT = /\p{Nd}/u;
/** Ligatures that PDFium has already put in order, as it does when the file names the ligature and not its letters. */
const IN_ORDER = /^(ل[اأإآ]|ا?لله)$/;
const SPACE_WIDTH = 0.2;

export function isRightToLeft(glyphs: Glyph[]): boolean {
  const count = (pattern: RegExp): number => glyphs.filter(({ text }) => pattern.test(text)).length;
  return (
    glyphs.some(({ text }) => text >= '\u0590' && RIGHT_TO_LEFT.test(text)) &&
    2 * count(RIGHT_TO_LEFT) >= count(LEFT_TO_RIGHT)
  );
}

/** Makes one glyph of the letters that share a box, which PDFium gives backwards, and of a letter and its vowel marks. */
function clusters(glyphs: Glyph[]): Glyph[] {
  const found: Glyph[] = [];
  const isMark = ({ text }: Glyph): boolean => /^\p{M}/u.test(text);
  for (const glyph of glyphs) {
    if (isMark(glyph) || (glyph.text === ' ' && glyph.right <= glyph.left)) continue;
    const last = found.at(-1);
    if (last?.left === glyph.left && last.right === glyph.right) last.text += glyph.text;
    else found.push({ ...glyph });
  }
  for (const glyph of found)
    if (RIGHT_TO_LEFT.test(glyph.text) && !IN_ORDER.test(glyph.text))
      glyph.text = [...glyph.text].reverse().join('');
  const letters = found.filter(({ text }) => text !== ' ');
  for (const mark of letters.length > 0 ? glyphs.filter(isMark) : []) {
    const distance = (glyph: Glyph): number => Math.abs(middleOf(glyph) - middleOf(mark));
    letters.reduce((best, each) => (distance(each) < distance(best) ? each : best)).text += mark.text;
  }
  return found;
}

function kindOf(glyph: Glyph | undefined): string {
  const text = glyph?.text ?? '';
  if (DIGIT.test(text)) return '0';
  if (/\p{L}/u.test(text)) return RIGHT_TO_LEFT.test(text) ? 'R' : 'L';
  return /[.,:/-]/.test(text) ? '.' : ' ';
}

/** Goes by where each glyph stands, since programs draw the Latin words and spaces of such a line in any order. */
export function inReadingOrder(glyphs: Glyph[]): Glyph[] {
  const line: Glyph[] = [];
  for (const glyph of clusters(glyphs).sort((a, b) => middleOf(b) - middleOf(a))) {
    const last = line.at(-1);
    if (last && last.left - glyph.right > SPACE_WIDTH * glyph.size && last.text !== ' ')
      line.push({ ...glyph, text: ' ' });
    if (glyph.text !== ' ' || line.at(-1)?.text !== ' ') line.push(glyph);
  }
  // Latin words, with the numbers that follow them, and numbers by themselves, still run from left to right.
  const ordered = [...line];
  for (const { 0: run, index } of line
    .map(kindOf)
    .join('')
    .matchAll(/[L0][^R]*L|0(?:\.?0)+/g))
    line
      .slice(index, index + run.length)
      .reverse()
      .forEach((glyph, at) => (ordered[index + at] = glyph));
  // Some programs name a bracket by its shape and others by its meaning, and PDFium mirrors both.
  for (const pair of ['()', '[]']) {
    const brackets = ordered.filter(({ text }) => text.length === 1 && pair.includes(text));
    if (brackets[0]?.text === pair[1] && brackets.at(-1)?.text === pair[0])
      for (const bracket of brackets) bracket.text = pair.replace(bracket.text, '');
  }
  // A page may set a Latin word hard against an Arabic one, and they are two words all the same.
  return ordered.flatMap((glyph, at) =>
    /^(LR|RL)$/.test(kindOf(glyph) + kindOf(ordered[at + 1])) ? [glyph, { ...glyph, text: ' ' }] : [glyph],
  );
}
