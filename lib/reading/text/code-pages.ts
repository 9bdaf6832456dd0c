import chardet from 'chardet';
import iconv from 'iconv-lite';

// A detector's statistics need more text than a short CSV has. So each code page is also judged by whether it
// turns the bytes into the letters of a language, in the places where such letters stand.

/** How plausible a character is between its neighbours, from 0 to 1. */
type Judge = (character: string, before: string, after: string) => number;

const PUNCTUATION = '€£¥©®™°±×·«»“”„‘’–—…•§¿¡½¼²µ\u00a0\u00ad';
const SAMPLE_BYTES = 8192;
const DETECTOR_WEIGHT = 0.2;

const isAsciiLetter = (text: string): boolean => /[a-z]/i.test(text);
const isLetter = (text: string): boolean => /\p{L}/u.test(text);
const isMidWordCapital = (character: string, before: string): boolean =>
  /\p{Lu}/u.test(character) && /\p{Ll}/u.test(before);

function punctuation(character: string, before: string, after: string): number {
  if (!PUNCTUATION.includes(character)) return 0;
  return isLetter(before) && isLetter(after) && !'’–—·\u00a0\u00ad'.includes(character) ? 0 : 0.95;
}

function latin(alphabet: string, weight = 1): Judge {
  return (character, before, after) => {
    if (!isLetter(character)) return punctuation(character, before, after);
    if (!alphabet.includes(character.toLowerCase().charAt(0)) || isMidWordCapital(character, before))
      return 0;
    const amongAscii = isAsciiLetter(before) || isAsciiLetter(after);
    return weight * (amongAscii ? 1 : before > '\x7f' && after > '\x7f' ? 0.3 : 0.7);
  };
}

function alphabetic(script: RegExp, frequent: string): Judge {
  return (character, before, after) => {
    if (!script.test(character)) return punctuation(character, before, after);
    if (isAsciiLetter(before) || isAsciiLetter(after) || isMidWordCapital(character, before)) return 0;
    const lower = character.toLowerCase();
    return (
      (frequent.includes(lower) ? 1 : 0.7) *
      (lower !== character && isLetter(before) ? 0.85 : 1) *
      (isLetter(before + after) ? 1 : 0.6)
    );
  };
}

/** Each of these standards puts its everyday characters in one range of first bytes. */
function ideographic(encoding: string, from: number, to: number, own?: RegExp): Judge {
  return (character, before, after) => {
    if (own?.test(character)) return 1;
    if (/[、。「」『』・，！？：；（）\u3000]/.test(character)) return 0.95;
    const first = iconv.encode(character, encoding)[0] ?? 0;
    const touchesLatin = isAsciiLetter(before) || isAsciiLetter(after);
    return (first >= from && first <= to && character < '\uff00' ? 0.9 : 0.4) * (touchesLatin ? 0.7 : 1);
  };
}

const KANA = /[ぁ-ヿ]/;
const WESTERN = ['àâçéèêëîïôœùûü', 'äöüßåé', 'áàâãçéêíñóôõúüºª', 'àèéìòù', 'æøåé'];
const CENTRAL = ['áčďéěíňóřšťúůýžľôä', 'ąćęłńóśźż', 'áéíóöőúüű', 'čćđšž', 'ăâîşţ'];
const cyrillic = alphabetic(/\p{sc=Cyrillic}/u, 'оеаинтсрвлкмдпуі');

/** The code page, the detector's names for it, a head start for being common, and its languages. */
const CODE_PAGES: [string, string[], number, Judge[]][] = [
  [
    'windows-1252',
    ['ISO-8859-1'],
    0.08,
    [...WESTERN.map((each) => latin(each)), latin('áðéíóúýþæö', 0.9), latin(WESTERN.join(''), 0.93)],
  ],
  ['windows-1250', ['ISO-8859-2'], 0.01, CENTRAL.map((each) => latin(each))],
  ['iso-8859-2', ['windows-1250'], 0, CENTRAL.map((each) => latin(each))],
  ['windows-1254', ['ISO-8859-9'], 0.01, [latin('çğıiöşüâ')]],
  ['windows-1257', [], -0.02, [latin('ąčęėįšųūž'), latin('āčēģīķļņšūž')]],
  ['macintosh', [], -0.05, [latin(WESTERN.join(''))]],
  ['cp850', [], -0.05, [latin(WESTERN.join(''))]],
  ['windows-1251', [], 0.02, [cyrillic]],
  ['koi8-r', [], 0, [cyrillic]],
  ['cp866', [], -0.02, [cyrillic]],
  ['windows-1253', ['ISO-8859-7'], 0, [alphabetic(/\p{sc=Greek}/u, 'αοιετσνηυρπκμλςάέίόή')]],
  ['windows-1255', ['ISO-8859-8'], -0.03, [alphabetic(/[א-ת]/, 'יוהלארתבמשנם')]],
  ['windows-1256', [], -0.03, [alphabetic(/\p{sc=Arabic}/u, 'اليمونرتبةعد')]],
  ['shift_jis', [], 0.06, [ideographic('shift_jis', 0x88, 0x98, KANA)]],
  ['euc-jp', [], 0, [ideographic('euc-jp', 0xb0, 0xcf, KANA)]],
  ['gb18030', [], 0.03, [ideographic('gb18030', 0xb0, 0xd7)]],
  ['big5', [], -0.05, [ideographic('big5', 0xa4, 0xc6)]],
  ['euc-kr', [], 0.04, [ideographic('euc-kr', 0xb0, 0xc8)]],
];

/** The words that are not plain ASCII, which may start far into the file. */
function sampleOf(bytes: Buffer): Buffer {
  const pieces: Buffer[] = [];
  for (let at = 0, size = 0; at < bytes.length && size < SAMPLE_BYTES; at++) {
    if ((bytes[at] ?? 0) < 0x80) continue;
    const start = Math.max(0, at - 20);
    // Bytes below 0x30 are never the second half of a character, so a piece may end on one.
    for (
      let quiet = 0;
      at < bytes.length && at - start < SAMPLE_BYTES && (quiet < 20 || (bytes[at] ?? 0) >= 0x30);
      at++
    )
      quiet = (bytes[at] ?? 0) < 0x80 ? quiet + 1 : 0;
    pieces.push(bytes.subarray(start, at), Buffer.from('\n'));
    size += at - start;
  }
  return Buffer.concat(pieces);
}

function plausibility(text: string, judge: Judge): number {
  let [total, judged] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    const character = text.charAt(at);
    if (character < '\x80') continue;
    total += character === '\ufffd' ? -3 : judge(character, text.charAt(at - 1), text.charAt(at + 1));
    judged++;
  }
  return total / Math.max(judged, 1);
}

export function guessCodePage(bytes: Buffer): { encoding: string; score: number } {
  const sample = sampleOf(bytes);
  const detected = chardet.analyse(sample);
  // The detector is trusted more as it has more to go on.
  const trust = DETECTOR_WEIGHT * Math.min(1, sample.length / 200);
  const scored = CODE_PAGES.map(([encoding, aliases, headStart, judges]) => {
    const text = iconv.decode(sample, encoding);
    const confidence =
      detected.find(({ name }) => name.toLowerCase() === encoding || aliases.includes(name))?.confidence ?? 0;
    return {
      encoding,
      score:
        Math.max(...judges.map((judge) => plausibility(text, judge))) +
        headStart +
        (trust * confidence) / 100,
    };
  });
  return scored.reduce((best, each) => (each.score > best.score ? each : best));
}
