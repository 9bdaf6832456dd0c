import { symbolsIn } from '@/lib/reading/blocks/symbol-fonts';
import { besideLabels, rejoin } from './join-lines';
import type { Glyph, Line } from './line';
import type { Pdfium } from './pdfium';
import { nameTexGlyphs } from './tex-codes';

const [LINE_FEED, RETURN, LINE_END_HYPHEN] = [10, 13, 2];

/** A page's text as PDFium orders it, in lines. `garbled` says that its fonts do not tell which letters they draw. */
export function readGlyphs(pdfium: Pdfium, page: number): { lines: Line[]; garbled: boolean } {
  const { api, scratch } = pdfium;
  const text = api.FPDFText_LoadPage(page);
  const count = api.FPDFText_CountChars(text);
  const lines: Line[] = [];
  const unmapped: [Glyph, index: number, code: number][] = [];
  let line: Line | undefined;
  let [size, object] = [0, 0];
  for (let index = 0; index < count; index++) {
    const code = api.FPDFText_GetUnicode(text, index);
    const guessed = code <= 32 && api.FPDFText_IsGenerated(text, index) === 1;
    if (guessed && (code === LINE_FEED || code === RETURN)) {
      line = undefined;
      continue;
    }
    const owner = api.FPDFText_GetTextObject(text, index);
    if (!line || (owner && owner !== object)) {
      api.FPDFText_GetMatrix(text, index, scratch);
      const [a, b, c, d] = pdfium.floats();
      [size, object] = [Math.abs(api.FPDFText_GetFontSize(text, index)) * Math.hypot(c, d), owner];
      if (!line) lines.push((line = { glyphs: [], level: a > 10 * Math.abs(b) }));
    }
    api.FPDFText_GetCharOrigin(text, index, scratch, scratch + 8);
    const y = api.pdfium.getValue(scratch + 8, 'double') as number;
    api.FPDFText_GetLooseCharBox(text, index, scratch);
    const [left, , right] = pdfium.floats();
    const endsLine = code === LINE_END_HYPHEN && api.FPDFText_IsHyphen(text, index) === 1;
    const glyph: Glyph = {
      text: endsLine
        ? '-'
        : code >> 8 === 0xf0
          ? symbolsIn(String.fromCharCode(code))
          : String.fromCodePoint(Math.min(code, 0x10ffff)),
      left,
      right,
      y,
      size,
      guessed,
    };
    line.glyphs.push(glyph);
    if (endsLine) line = undefined;
    else if (
      !guessed &&
      (/[[\p{Cc}\ue000-\uefff\ufffd]--[\t\n\r]]/v.test(glyph.text) ||
        api.FPDFText_HasUnicodeMapError(text, index) === 1)
    )
      unmapped.push([glyph, index, code]);
  }

  // PDFium gives the code for a glyph without a letter. Where that is most of a page and reads as words, the codes are ASCII.
  const mostly = unmapped.length > count / 2;
  const garbled =
    mostly && unmapped.filter(([glyph]) => /[a-z]/.test(glyph.text)).length < 0.4 * unmapped.length;
  for (const [glyph, index, code] of garbled ? [] : unmapped) {
    if (mostly && code >= 32) continue;
    const font = api.FPDFTextObj_GetFont(api.FPDFText_GetTextObject(text, index));
    const name = pdfium.bytes((pointer, length) => api.FPDFFont_GetBaseFontName(font, pointer, length));
    glyph.unknown = `${name.toString('latin1')} ${code} ${((glyph.right - glyph.left) / glyph.size).toFixed(2)}`;
  }
  api.FPDFText_ClosePage(text);
  nameTexGlyphs(lines, mostly && !garbled);
  return { lines: besideLabels(rejoin(lines)), garbled };
}
