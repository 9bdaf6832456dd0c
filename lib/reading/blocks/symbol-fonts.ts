const GREEK = 'ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ';

/** Turns "6f☐ fc✓" into a table: each symbol follows its place in the font, in hexadecimal. */
const byPlace = (pairs: string): Record<number, string> =>
  Object.fromEntries(pairs.split(' ').map((pair) => [parseInt(pair.slice(0, 2), 16), pair.slice(2)]));

const GREEK_LETTERS = [...GREEK].flatMap((letter, at) => [
  [0x41 + at, letter],
  [0x61 + at, letter.toLowerCase()],
]);
const SIGNS = byPlace('2d− 3c< 3d= 3e> 6aϕ 76ϖ a3≤ a5∞ ae→ b0° b1± b3≥ b4× b8÷ b9≠ bb≈ d6√');

/** The characters of symbol fonts that carry meaning. */
const SYMBOLS = new Map<string, Record<number, string>>([
  ['wingdings', byPlace('6f☐ 70☐ 71☐ 72☐ a8☐ 78☒ fd☒ fe☒ fb✗ fc✓ df← e0→')],
  ['wingdings 2', byPlace('a3☐ 2a☐ 52☒ 53☒ 54☒ 50✓ 4f✗')],
  ['symbol', { ...Object.fromEntries(GREEK_LETTERS), ...SIGNS }],
]);

/** Where the font is not known: the places that are hardly used in any other symbol font. */
const LIKELY = byPlace('fe☒ fd☒ a8☐ 6f☐ fc✓ fb✗ a3≤ b3≥ b1± b0° b4× 6dμ b7•');

/** Text as it looks in its font. A symbol's place may be written with or without 0xF000 added. */
export function symbolsIn(text: string, font = ''): string {
  const symbols = SYMBOLS.get(font.toLowerCase().replace(/^'|'$|(?<=[a-z])\d$/g, ''));
  return text.replace(
    symbols ? /[!-\xff\uf021-\uf0ff]/g : /[\uf021-\uf0ff]/g,
    (symbol) => (symbols ?? LIKELY)[symbol.charCodeAt(0) & 0xff] ?? symbol,
  );
}
