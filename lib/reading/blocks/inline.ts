// Noncharacters, which mark raised and lowered text until a whole paragraph is known.
const [RAISE, END_RAISE, LOWER, END_LOWER] = ['\ufdd0', '\ufdd1', '\ufdd2', '\ufdd3'];

export const MARKS = { super: [RAISE, END_RAISE], sub: [LOWER, END_LOWER] } as const;
export type Script = keyof typeof MARKS;

export const inScript = (text: string, script: Script | undefined): string =>
  script && text.trim() ? MARKS[script][0] + text + MARKS[script][1] : text;

/** Brackets an operand that is more than one number or word. */
export const operand = (text: string): string =>
  /^([-−+]?[\p{L}\p{N}.]*|[^\p{L}\p{N}]+|\([^()]*\))$/u.test(text) ? text : `(${text})`;

function scriptText(before: string, mark: string, text: string, after: string): string {
  // 1st, a note's [2], ® and CO2 mean the same when they are set on the line.
  const harmless =
    !/[\p{L}\p{N}]/u.test(text) ||
    (mark === RAISE
      ? /^\[.*\]$/.test(text) || (/\d/.test(before) && /^(st|nd|rd|th|e|er|re|ème|[ºª])$/i.test(text))
      : /[\p{L})]/u.test(before) && /^\d+$/.test(text));
  if (harmless) return text;
  return (mark === RAISE ? '^' : '_') + operand(text) + (/[\p{L}\p{N}]/u.test(after) ? ' ' : '');
}

/** Writes marked text as 10^6 and x_i, so that it does not run into what it follows. */
export function writeScripts(text: string): string {
  if (!/[\ufdd0-\ufdd3]/.test(text)) return text;
  let written = text.replace(/\ufdd1\ufdd0|\ufdd3\ufdd2/g, '');
  // Each round writes the innermost.
  for (let round = 0; round < 3; round++)
    written = written.replace(
      /([\ufdd0\ufdd2])([^\ufdd0-\ufdd3]*)[\ufdd1\ufdd3]/g,
      (whole, mark: string, inner: string, at: number, all: string) => {
        const space = inner.slice(inner.trimEnd().length);
        return (
          scriptText(all[at - 1] ?? '', mark, inner.trim(), space || (all[at + whole.length] ?? '')) + space
        );
      },
    );
  return written.replace(/[\ufdd0-\ufdd3]/g, '');
}

const MAX_ADDRESS_CHARS = 300;

/** What to put after a link's text: its address, if that leads out of the file and the text does not give it. */
export function addressAfter(text: string, address = ''): string {
  const bare = address.replace(/^(https?:\/\/|mailto:)|\/$/gi, '');
  const shown = /^(https?|ftp|mailto):/i.test(address) && address.length <= MAX_ADDRESS_CHARS;
  return shown && text.trim() && !text.includes(bare) ? ` (${address})` : '';
}

export const checkBox = (ticked: boolean): string => (ticked ? '☒' : '☐');

const ROMAN = Object.entries({
  m: 1000,
  cm: 900,
  d: 500,
  cd: 400,
  c: 100,
  xc: 90,
  l: 50,
  xl: 40,
  x: 10,
  ix: 9,
  v: 5,
  iv: 4,
  i: 1,
});

/** `style` is 1, a, A, i or I, as HTML and OpenDocument have it. */
export function listNumber(number: number, style = '1'): string {
  if (!/^[ai]$/i.test(style) || !(number >= 1 && number < 4000)) return String(number);
  let [text, left] = ['', number];
  // After z, word processors go on with aa and bb.
  if (/a/i.test(style)) text = String.fromCharCode(97 + ((number - 1) % 26)).repeat(Math.ceil(number / 26));
  else for (const [letters, value] of ROMAN) for (; left >= value; left -= value) text += letters;
  return style < 'a' ? text.toUpperCase() : text;
}
