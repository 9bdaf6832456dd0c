import type { IsoCode } from 'multilingual-stemmer';

/** `default` stems each word by its script alone: Latin as English, Cyrillic as Russian, and so on. */
export type Language = IsoCode | 'default';

export const LATIN_LANGUAGES: readonly IsoCode[] =
  'ca cs da de eo es et eu fi fr ga hu id it lt nl no pl pt ro sr st sv tr'.split(' ') as IsoCode[];

/** The detector's names for languages that share a stemmer with another. */
const STEMMED_AS: Record<string, IsoCode> = { ms: 'id', hr: 'sr' };

const words = (list: string): RegExp =>
  new RegExp(String.raw`(?<![\p{L}\p{M}])(?:${list.replaceAll(' ', '|')})(?![\p{L}\p{M}])`, 'giu');

/**
 * Signs that settle the language, if there is one for each hundred characters. English is here because it saves most
 * texts the detector. The others are languages that the detector lacks, or that a script of their own gives away.
 */
const SIGNS: [Language, RegExp][] = [
  ['default', /(?<![^\s(])(?:the|and|that|with|this|from|which|were|been|you)(?=\s)/gi],
  ['fa', /[پچژگکی]/g],
  ['sr', /[јљњћђџ]/gi],
  ['yi', /[װײ]|אַ|אָ|(?<!\p{L})(?:און|פֿ?ון|איז)(?!\p{L})/gu],
  ['ne', words('छ छन् हो र पनि थियो भएको गर्न लागि')],
  ['ga', words('agus atá bhí níl tá bhfuil')],
  ['eo', /[ĉĝĥĵŝŭ]|\bkaj\b/gi],
  ['st', words('hore tsa hobane kapa empa bakeng')],
];

const SAMPLE_CHARS = 600;
const SHORT_CHARS = 200;
/** The detector's scores run from 0 to 1. */
const CLOSE_SECOND = 0.02;
const CLEARLY_NOT_ENGLISH = 0.1;

const countOf = (pattern: RegExp, text: string): number => text.match(pattern)?.length ?? 0;

async function detectLatin(sample: string): Promise<Language[]> {
  // It takes 40 MiB, so it is loaded only when a text first needs it.
  const { eld } = await import(/* turbopackIgnore: true */ 'eld/extrasmall');
  const result = eld.detect(sample);
  const scores = result.getScores();
  const best = scores[result.language] ?? 0;
  if (result.language === 'en') return [];
  const found: Language[] = Object.entries(scores)
    .filter(([, score]) => score >= best - CLOSE_SECOND)
    .map(([code]) => STEMMED_AS[code] ?? (code as IsoCode))
    .filter((code) => LATIN_LANGUAGES.includes(code))
    .slice(0, 2);
  const doubtful = !result.isReliable() || best - (scores.en ?? 0) < CLEARLY_NOT_ENGLISH;
  return doubtful ? [...found, 'default'] : found;
}

/** The languages to stem a text for. Where there is doubt it gives several, since a wrong one costs only space. */
export async function languagesOf(text: string): Promise<Language[]> {
  const sample = text.slice(0, SAMPLE_CHARS);
  const [signed] = SIGNS.find(([, sign]) => 100 * countOf(sign, sample) >= sample.length) ?? [];
  const short = sample.length < SHORT_CHARS;
  if (signed === 'default') return [signed];
  const found: Language[] = signed ? [signed] : [];
  if ((short || !signed) && countOf(/[a-z]/gi, sample) > countOf(/[\p{L}--\p{sc=Latin}]/gv, sample))
    found.push(...(await detectLatin(sample)));
  if (short || found.length === 0) found.push('default');
  return [...new Set(found)];
}
