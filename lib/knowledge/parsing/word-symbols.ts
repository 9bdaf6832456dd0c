import { checkBox } from './inline';
import { valueOf } from './word-numbering';
import { attribute, child, childrenOf, type Element } from './xml-tree';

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
      0xfe: '☑',
      0xfb: '✗',
      0xfc: '✓',
      0xdf: '←',
      0xe0: '→',
    },
  ],
  ['wingdings 2', { 0xa3: '☐', 0x2a: '☐', 0x52: '☑', 0x53: '☒', 0x54: '☒', 0x50: '✓', 0x4f: '✗' }],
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

/** Word may write a symbol's place with or without 0xF000 added. */
export function symbolText(font: string | undefined, code: number): string | undefined {
  return code < 0x100 || code >> 8 === 0xf0
    ? SYMBOLS.get(font?.toLowerCase() ?? '')?.[code & 0xff]
    : undefined;
}

const isOn = (element: Element | undefined): boolean =>
  !!element && !/^(0|false|off)$/.test(attribute(element, 'val') ?? '');

/** What a check box or a drop-down of the older kind of form shows. The file has only its settings. */
export function formFieldText(settings: Element | undefined): string {
  const [box, list] = [child(settings, 'checkBox'), child(settings, 'ddList')];
  if (box) return checkBox(isOn(child(box, 'checked') ?? child(box, 'default')));
  const chosen = Number(valueOf(list, 'result') ?? valueOf(list, 'default') ?? 0);
  return attribute(childrenOf(list, 'listEntry')[chosen], 'val') ?? '';
}
