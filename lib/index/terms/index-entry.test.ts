import { hash } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runs } from '@/test/support/soak';
import { INDEX_VERSION, indexEntry } from './index-entry';
import { labelsOf } from './labels';
import { termHasher } from './term-hash';
import { indexedTerms, tokenize } from './tokenize';
import { wordTerms } from './word-terms';

const TEXTS = [
  "The runners were running to Ada's libraries, in db.ERR-40 and user_id.",
  'IT fixed refreshAccessToken in v2.14.3, in C# and C++, over Wi-Fi, for 1,250,000 euros on XJ 900.',
  'Die Rechnungen für die Häuser wurden gestern bezahlt.',
  'Les chevaux ont été soignés hier par nos employées.',
  'Новые договоры подписаны директором.',
  'وصلت الفاتورة أمس',
  'کتاب‌های جدید رسیدند',
  '我们使用PostgreSQL数据库',
];

test('a change to what is indexed comes with a new INDEX_VERSION', async () => {
  const entries = await Promise.all(
    TEXTS.map((text) => indexEntry({ text, location: {} }, 'Title', termHasher(new Uint8Array(32)))),
  );
  const labels = labelsOf({ kind: 'memory', sourceRef: './a\\b/c', tags: ['To do'], collectionKey: 'key' });
  expect([INDEX_VERSION, hash('sha256', JSON.stringify([entries, labels])).slice(0, 16)]).toEqual([
    2,
    '423a1d4ed78cf506',
  ]);
});

test('a chunk has the terms that tokenizing its whole text would give', async () => {
  const hashTerm = termHasher(new Uint8Array(32));
  const words = fc.oneof(
    fc.constantFrom(...TEXTS.join(' ').split(' '), '1', '250', '000', 'Wi', 'Fi'),
    fc.string({ maxLength: 3 }),
  );
  const texts = fc
    .array(fc.tuple(words, fc.constantFrom(' ', ' ', ' ', '  ', '\n', '\u00a0', '')))
    .map((parts) => parts.flat().join(''));
  await fc.assert(
    fc.asyncProperty(texts, async (text) => {
      const { languages, terms, frequencies } = await indexEntry({ text, location: {} }, '', hashTerm);
      const whole = tokenize(text).flatMap((token) => indexedTerms(token, wordTerms(languages)));
      expect([...terms].flatMap((term, at) => Array(frequencies[at]).fill(term))).toEqual(
        whole.map((term) => hashTerm(term)).sort((a, b) => a - b),
      );
    }),
    runs(2000, 100_000),
  );
});
