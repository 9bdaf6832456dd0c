import type { IsoCode } from 'multilingual-stemmer';
import { stem as stemEnglish } from 'porter2';
import { fold } from './fold';
import { LATIN_LANGUAGES, type Language } from './languages';
import { memoise } from './memoise';

// It loads a file of its own, so it cannot be bundled.
const { stem } = await import(/* turbopackIgnore: true */ 'multilingual-stemmer');

interface Script {
  word: RegExp;
  /** The stemmer for its words, unless the text is in one of `others`. */
  usual?: IsoCode;
  others: readonly Language[];
}

const script = (name: string, usual: IsoCode | undefined, others: readonly Language[] = []): Script => ({
  word: new RegExp(String.raw`^[[\p{scx=${name}}&&[\p{Ll}\p{Lo}]]\p{M}]+$`, 'v'),
  usual,
  others,
});

const SCRIPTS = [
  script('Latin', 'en', LATIN_LANGUAGES),
  script('Cyrillic', 'ru', ['sr']),
  script('Arabic', 'ar', ['fa']),
  script('Devanagari', 'hi', ['ne']),
  script('Hebrew', undefined, ['yi']),
  script('Greek', 'el'),
  script('Armenian', 'hy'),
  script('Tamil', 'ta'),
];

/** The article, with the prepositions that are written onto it. Snowball takes it off only in some words. */
const ARABIC_ARTICLE = /^(?:[وفبك]?ال|و?لل)(?=..)/;
const MAX_STEMMED_CHARS = 60;

const english = (word: string): string => (/^[a-z]+$/.test(word) ? stemEnglish(word) : word);

function termsIn(language: Language, word: string): string[] {
  const folded = fold(word);
  const { usual, others = [] } = SCRIPTS.find((each) => each.word.test(folded)) ?? {};
  const stemmer = others.includes(language) ? (language as IsoCode) : usual;
  if (stemmer === 'en') return [english(folded)];
  if (!stemmer || word.length > MAX_STEMMED_CHARS) return [folded];
  // A stemmer needs the accents, and people leave them out, so both spellings are stemmed.
  return [word, folded]
    .map((spelling) => (stemmer === 'ar' ? spelling.replace(ARABIC_ARTICLE, '') : spelling))
    .map((spelling) => fold(stem(stemmer, spelling)) || folded)
    .map((term) => (stemmer === usual ? term : `${stemmer} ${term}`));
}

export type WordTerms = (word: string) => readonly string[];

const WORDS_A_LANGUAGE = 20_000;
const byLanguage = new Map<Language, WordTerms>();

function termsFor(language: Language): WordTerms {
  const terms =
    byLanguage.get(language) ?? memoise((word) => [...new Set(termsIn(language, word))], WORDS_A_LANGUAGE);
  byLanguage.set(language, terms);
  return terms;
}

/** Gives the function from a word to its terms in all these languages. */
export function wordTerms(languages: readonly Language[]): WordTerms {
  const each = languages.map(termsFor);
  return each.length === 1
    ? (each[0] as WordTerms)
    : (word) => [...new Set(each.flatMap((terms) => terms(word)))];
}

/** A stem is marked with its language, so that it cannot be taken for another language's word. */
export function languageOfTerm(term: string): Language | undefined {
  return term.charAt(2) === ' ' ? (term.slice(0, 2) as Language) : undefined;
}
