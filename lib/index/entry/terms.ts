// Text into terms. Nothing here needs the database, so the process that reads files may use it.
export { fold, plainForm } from '@/lib/index/terms/fold';
export {
  INDEX_VERSION,
  indexEntry,
  OLDEST_READABLE_VERSION,
  type Analysis,
} from '@/lib/index/terms/index-entry';
export { collectionLabel, folderLabel, kindLabel, labelsOf, tagLabel } from '@/lib/index/terms/labels';
export { type Language } from '@/lib/index/terms/languages';
export { findPhrase, phrasesOf, phraseTest } from '@/lib/index/terms/phrases';
export { termHasher } from '@/lib/index/terms/term-hash';
export { indexedTerms, tokenize } from '@/lib/index/terms/tokenize';
export { wordTerms } from '@/lib/index/terms/word-terms';
