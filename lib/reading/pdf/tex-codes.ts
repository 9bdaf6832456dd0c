import type { Line } from './line';

const LIGATURES = ['ff', 'fi', 'fl', 'ffi', 'ffl'];
const [OT1_LIGATURES, T1_LIGATURES] = [0x0b, 0x1b];
const T1_OTHERS: Record<number, string> = {
  0x10: '“',
  0x11: '”',
  0x12: '„',
  0x13: '«',
  0x14: '»',
  0x15: '–',
  0x16: '—',
  0xff: 'ß',
};
const MATH_FONT = /CM(MI|B?SY|EX)|MS[AB]M|math|symbol/i;

/**
 * TeX's fonts often name no letters, and keep their ligatures where ASCII has control codes. `byCode` says that the
 * whole page is known only by its codes, as one in bitmap fonts is. Those nearly always have the encoding T1.
 */
export function nameTexGlyphs(lines: Line[], byCode: boolean): void {
  for (const { glyphs } of lines)
    glyphs.forEach((glyph, index) => {
      if (glyph.unknown ? MATH_FONT.test(glyph.unknown) : !byCode) return;
      const code = glyph.text.charCodeAt(0);
      const inWord = /[a-z]/i.test(`${glyphs[index - 1]?.text ?? ''}${glyphs[index + 1]?.text ?? ''}`);
      const text =
        (inWord && (LIGATURES[code - OT1_LIGATURES] ?? LIGATURES[code - T1_LIGATURES])) ||
        (byCode && T1_OTHERS[code]);
      if (text) Object.assign(glyph, { text, unknown: undefined });
    });
}
