import { inScript } from '@/lib/reading/blocks/inline';
import { middleOf, type Glyph, type Line } from './line';
import { inReadingOrder, isRightToLeft } from './right-to-left';

/** Each accent that stands alone, and the one that combines. */
const ACCENTS = new Map(
  [...'`´ˆ^˜~¯˘˙¨˚˝ˇ¸˛'].map((accent, index) => [
    accent,
    '\u0300\u0301\u0302\u0302\u0303\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327\u0328'[index],
  ]),
);

const PARAGRAPH_GAP_LINES = 1.6;
const MIN_SPACED_LETTERS = 4;

const isSpace = (glyph: Glyph | undefined): boolean => !glyph || glyph.text === ' ';

/** Bold can be made by printing a letter again, a hair to the side. The letters of one ligature share a box exactly. */
function isOverprint(glyph: Glyph, before: Glyph | undefined): boolean {
  const shift = before?.text === glyph.text ? Math.abs(glyph.left - before.left) : 0;
  return shift > 0 && shift < 0.2 * (glyph.right - glyph.left);
}

/** TeX draws an accent and its letter one after the other, in the same place. */
function joinAccents(glyphs: Glyph[]): Glyph[] {
  return glyphs.filter((glyph, index) => {
    const accent = ACCENTS.get(glyph.text);
    const under = (other?: Glyph): boolean =>
      !!other && /^\p{L}/u.test(other.text) && other.left < middleOf(glyph) && middleOf(glyph) < other.right;
    const letter = accent && [glyphs[index + 1], glyphs[index - 1], glyphs[index + 2]].find(under);
    if (letter) letter.text = letter.text.replace('ı', 'i') + accent;
    return !letter;
  });
}

/** In a word set with wide spacing, every gap looks like a space. The gaps between words are wider still. */
function joinSpacedLetters(glyphs: Glyph[]): Glyph[] {
  const dropped = new Set<Glyph>();
  const single = (at: number): boolean =>
    /^[\p{L}\d]$/u.test(glyphs[at]?.text ?? '') && isSpace(glyphs[at - 1]) && isSpace(glyphs[at + 1]);
  for (let at = 0; at < glyphs.length; at++) {
    const gaps: [Glyph, number][] = [];
    for (; glyphs[at + 1]?.guessed && single(at) && single(at + 2); at += 2) {
      const [letter, space, next] = glyphs.slice(at, at + 3) as [Glyph, Glyph, Glyph];
      if (/\p{L}/u.test(letter.text + next.text))
        gaps.push([space, (next.left - letter.right) / letter.size]);
    }
    if (gaps.length < MIN_SPACED_LETTERS - 1) continue;
    const usual = gaps.map(([, gap]) => gap).sort((a, b) => a - b)[gaps.length >> 1] as number;
    for (const [space, gap] of gaps) if (usual < 0.7 && gap < usual + 0.15) dropped.add(space);
  }
  return dropped.size > 0 ? glyphs.filter((glyph) => !dropped.has(glyph)) : glyphs;
}

/** Marks what is smaller than the text before it, and off its baseline. */
function withScripts(glyphs: Glyph[], textOf: (glyph: Glyph) => string): string {
  let [text, base] = ['', undefined as Glyph | undefined];
  for (const glyph of glyphs) {
    const rise = base && glyph.size < 0.9 * base.size ? (glyph.y - base.y) / base.size : 0;
    const script = rise > 0.2 ? 'super' : rise < -0.1 ? 'sub' : undefined;
    if (!script && !isSpace(glyph)) base = glyph;
    text += inScript(textOf(glyph), script);
  }
  return text;
}

function lineText({ glyphs, level }: Line, textOf: (glyph: Glyph) => string): string {
  if (!level) return glyphs.map(textOf).join('');
  const once = glyphs.filter((glyph, index) => !isOverprint(glyph, glyphs[index - 1]));
  if (isRightToLeft(once)) return inReadingOrder(once).map(textOf).join('');
  return withScripts(joinSpacedLetters(joinAccents(once)), textOf);
}

/** A page's text, with a blank line wherever the gap between two lines is that of a paragraph. */
export function pageText(lines: Line[], textOf: (glyph: Glyph) => string): string {
  let [text, lastY] = ['', NaN];
  for (const line of lines) {
    const first = line.glyphs.find((glyph) => !isSpace(glyph));
    if (!first) continue;
    if (Math.abs(first.y - lastY) > PARAGRAPH_GAP_LINES * first.size && !text.endsWith('-\n')) text += '\n';
    text += `${lineText(line, textOf).trim()}\n`;
    lastY = first.y;
  }
  return text;
}
