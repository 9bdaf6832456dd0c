import type { Glyph, Line } from './glyphs';

const MIN_KNOWN_LETTERS = 2;

const isLetter = (glyph: Glyph | undefined): boolean =>
  !!glyph && !glyph.unknown && /^\p{L}+$/u.test(glyph.text);

/** A word with a glyph in it that the file gives no letters for, which is nearly always a ligature. */
export interface Gap {
  glyph: Glyph;
  before: string;
  after: string;
}

/** An unknown glyph by itself, or beside one letter, is a bullet or a sign in a formula. */
export function gapsIn(lines: Line[]): Gap[] {
  return lines.flatMap(({ glyphs }) =>
    glyphs.flatMap((glyph, index) => {
      if (!glyph.unknown) return [];
      let [before, after] = ['', ''];
      for (let at = index - 1; isLetter(glyphs[at]); at--) before = glyphs[at]?.text + before;
      for (let at = index + 1; isLetter(glyphs[at]); at++) after += glyphs[at]?.text;
      return (before + after).replace(/\P{Ll}/gu, '').length >= MIN_KNOWN_LETTERS
        ? [{ glyph, before, after }]
        : [];
    }),
  );
}

/** What OCR read in the gap, wherever it saw the rest of that word. */
export function fillingOf({ before, after }: Gap, seen: string): string | undefined {
  const word = new RegExp(
    `(?<!\\p{L})${before}(f[fil]{1,2}|[ft]t|ti|tti|tf|Th|f[bhjk]|[cs]t|[^\\s\\p{ASCII}])${after}(?!\\p{L})`,
    'u',
  );
  return word.exec(seen)?.[1];
}
