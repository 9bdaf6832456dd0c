import { hash } from 'node:crypto';
import { expect, test } from 'vitest';
import { INDEX_VERSION, indexEntry } from './index-entry';
import { labelsOf } from './labels';
import { termHasher } from './term-hash';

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
