export const INVISIBLE = String.raw`\u00ad\u200c-\u200f\u2060\ufeff`;
const INVISIBLES = new RegExp(String.raw`\u00ad\n|[${INVISIBLE}]`, 'gv');

const UNDECOMPOSED: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  đ: 'd',
  ð: 'd',
  ł: 'l',
  ı: 'i',
  ς: 'σ',
  þ: 'th',
};

/** Persian and Arabic keyboards give different code points for kaf and yeh, and final forms are typed either way. */
const ARABIC_LETTERS: Record<string, string> = { ک: 'ك', ی: 'ي', ى: 'ي', ة: 'ه', ە: 'ه', ٱ: 'ا', ـ: '' };

const isAscii = (text: string): boolean => /^[ -~]*$/.test(text);

/** Drops what is only typography: ligatures, widths, soft hyphens and curled apostrophes. Case and accents stay. */
export function plainForm(text: string): string {
  if (isAscii(text)) return text;
  return text.replace(INVISIBLES, '').normalize('NFKC').replaceAll('’', "'").replaceAll('‐', '-');
}

/** Drops accents, and Hebrew and Arabic vowel points. Marks that spell a word, as in Indic scripts, stay. */
function dropAccents(lowerCase: string): string {
  if (isAscii(lowerCase)) return lowerCase;
  return lowerCase
    .normalize('NFD')
    .replace(/(?=\p{M})[\u0300-\u036f\u0591-\u05c7\u064b-\u065f]/gu, '')
    .replace(/[ßæœøđðłıςþ]/g, (letter) => UNDECOMPOSED[letter] ?? letter)
    .normalize('NFC');
}

/** One spelling for all the ways in which a word may be typed. */
export function fold(lowerCase: string): string {
  if (isAscii(lowerCase)) return lowerCase;
  return dropAccents(lowerCase)
    .replace(/[کیىةەٱـ]/g, (letter) => ARABIC_LETTERS[letter] ?? letter)
    .replace(/[٠-٩۰-۹]/g, (digit) => String(digit.charCodeAt(0) % 16));
}
