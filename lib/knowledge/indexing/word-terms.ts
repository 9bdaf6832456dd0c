import { LRUCache } from 'lru-cache';
import { stem, type IsoCode } from 'multilingual-stemmer';
import { stem as stemEnglish } from 'porter2';
import { dropAccents, fold } from './fold';
import { LATIN_LANGUAGES, type Language } from './languages';
import { remember } from './remember';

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
  if (language === 'first') return [english(dropAccents(word).replace(/[+#]/g, ''))];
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

const bySet = new LRUCache<string, WordTerms>({ max: 6 });

/** Gives the function from a word to its terms in all these languages. */
export function wordTerms(languages: readonly Language[]): WordTerms {
  const key = languages.toSorted().join();
  let terms = bySet.get(key);
  if (!terms) {
    terms = remember((word) => [...new Set(languages.flatMap((language) => termsIn(language, word)))]);
    bySet.set(key, terms);
  }
  return terms;
}

/** A stem is marked with its language, so that it cannot be taken for another language's word. */
export function languageOfTerm(term: string): Language | undefined {
  return term.charAt(2) === ' ' ? (term.slice(0, 2) as Language) : undefined;
}
