import type { Glyph, Line } from './line';

const MIN_KNOWN_LETTERS = 2;
const LIGATURES = ['ffi', 'ffl', 'ff', 'fi', 'fl', 'ti', 'tt', 'ft'];

/** Parts of English words that leave no doubt which ligature is in them. A space is the start or end of the word. */
const STEMS = [
  'difficu,effici,office,offici,suffici,traffic,affili,affirm,shuffl,offlin,baffl,ruffl',
  'differ,effect,effort,offer,staff,affect,afford,buffer,suffer,coffee,tariff,offset',
  ' first, final, financ, field, figur, file ,ifica,ified ,defin,confir,confid,config,benefi,profi,specific,scientific',
  'conflict,influen,reflect,inflat, flexib, floor,workflow,overflow,briefly',
  'ation,ction,ition,ution,ption,ative,ctive,ntial,rticl,ontinu,stimat',
  'little,letter,better,written,attach,attend,attent,setting,pattern,committ,matter',
  'software, after, often',
].flatMap((stems) => stems.split(','));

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

/** The one ligature that makes a known stem of the letters around it. */
export function fillingByStem({ before, after }: Gap): string | undefined {
  const fitting = LIGATURES.filter((ligature) => {
    const word = ` ${before}${ligature}${after} `.toLowerCase();
    const [from, to] = [before.length + 1, before.length + 1 + ligature.length];
    return STEMS.some((stem) => {
      const at = word.lastIndexOf(stem, from);
      return at >= 0 && at + stem.length >= to;
    });
  });
  return fitting.length === 1 ? fitting[0] : undefined;
}

/** What OCR read in the gap, wherever it saw the rest of that word. */
export function fillingAsSeen({ before, after }: Gap, seen: string): string | undefined {
  const word = new RegExp(
    `(?<!\\p{L})${before}(f[fil]{1,2}|[ft]t|ti|tti|tf|Th|f[bhjk]|[cs]t|[^\\s\\p{ASCII}])${after}(?!\\p{L})`,
    'u',
  );
  return word.exec(seen)?.[1];
}
