const GREEK = 'ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ';

/** The characters of symbol fonts that carry meaning, by their place in the font. */
const SYMBOLS = new Map<string, Record<number, string>>([
  [
    'wingdings',
    {
      0x6f: '☐',
      0x70: '☐',
      0x71: '☐',
      0x72: '☐',
      0xa8: '☐',
      0x78: '☒',
      0xfd: '☒',
      0xfe: '☒',
      0xfb: '✗',
      0xfc: '✓',
      0xdf: '←',
      0xe0: '→',
    },
  ],
  ['wingdings 2', { 0xa3: '☐', 0x2a: '☐', 0x52: '☒', 0x53: '☒', 0x54: '☒', 0x50: '✓', 0x4f: '✗' }],
  [
    'symbol',
    {
      ...Object.fromEntries(
        [...GREEK].flatMap((letter, at) => [
          [0x41 + at, letter],
          [0x61 + at, letter.toLowerCase()],
        ]),
      ),
      ...{
        0x2d: '−',
        0x3c: '<',
        0x3d: '=',
        0x3e: '>',
        0x6a: 'ϕ',
        0x76: 'ϖ',
        0xa3: '≤',
        0xa5: '∞',
        0xae: '→',
        0xb0: '°',
      },
      ...{ 0xb1: '±', 0xb3: '≥', 0xb4: '×', 0xb8: '÷', 0xb9: '≠', 0xbb: '≈', 0xd6: '√' },
    },
  ],
]);

/** Where the font is not known: the places that are hardly used in any other symbol font. */
const LIKELY: Record<number, string> = {
  0xfe: '☒',
  0xfd: '☒',
  0xa8: '☐',
  0x6f: '☐',
  0xfc: '✓',
  0xfb: '✗',
  0xa3: '≤',
  0xb3: '≥',
  0xb1: '±',
  0xb0: '°',
  0xb4: '×',
  0x6d: 'μ',
  0xb7: '•',
};

/** Text as it looks in its font. A symbol's place may be written with or without 0xF000 added. */
export function symbolsIn(text: string, font = ''): string {
  const symbols = SYMBOLS.get(font.toLowerCase().replace(/^'|'$|(?<=[a-z])\d$/g, ''));
  return text.replace(
    symbols ? /[!-\xff\uf021-\uf0ff]/g : /[\uf021-\uf0ff]/g,
    (symbol) => (symbols ?? LIKELY)[symbol.charCodeAt(0) & 0xff] ?? symbol,
  );
}
