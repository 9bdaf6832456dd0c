import iconv from 'iconv-lite';
import { beforeAll, expect, test } from 'vitest';
import { fileForm } from '@/test/support/person';
import { newPerson } from '@/test/support/shared';

const DOCUMENTS = {
  accents: 'Crème BRÛLÉE on the Straße',
  ligature: 'An e\uFB03cient hy\u00adphen\u00adation of infor-\nmation',
  stems: "The runners were running to Ada's libraries",
  japanese: '明日は名古屋でｶﾞｲﾄﾞと猫を見ます',
  chinese: '我们使用PostgreSQL数据库保存文档',
  code: 'throw ERR_CONN_4012; see ticket:AB-1234 and config.max_retries',
  nearCode: 'throw ERR_CONN_4013; AB-99 in row 1235, by ISO 9001',
  uuid: 'id 3f2b8c1e-9a4d-4e6f-8b1a-2c3d4e5f6a7b.',
  camel: 'await session.renewLeaseTimer(parseXMLFile)',
  snake: 'def purge_stale_rows(): pass',
  sharp: 'Billing is written in C#.',
  plusses: 'The engine needs C++17.',
  plainC: 'The driver is plain C, mostly.',
  acronym: 'Broken laptops go to IT.',
  pronoun: 'When it breaks, it waits.',
  version: 'Fixed in v2.14.3 last week, and gone by 4.0.1. Needs v20.19.7.',
  nearVersion: 'Release 2.14.4 took 3 days.',
  commas: 'The grant came to 1,250,000 euros.',
  dots: 'Preis: 7.480.000 Kronen, oder 36\u202f500 Dollar',
  digits: 'We shipped 98700 units.',
  dashed: 'The Wi-Fi is down and part XJ-900 is late.',
  solid: 'Send an email about the QZ77 login.',
  spaced: 'Order KM-2071-B and RT 450 for the Power Point room.',
  nearUuid: 'id 3f2b8c1e-9a4d-4e6f-8b1a-000000000000',
};

let person;
beforeAll(async () => {
  person = await newPerson();
  await person.library('Words', DOCUMENTS);
});

test.each([
  ['creme', 'accents'],
  ['bru\u0302le\u0301e', 'accents'],
  ['STRASSE', 'accents'],
  ['ｃｒèｍｅ', 'accents'],
  ['efficient', 'ligature'],
  ['hyphenation', 'ligature'],
  ['information', 'ligature'],
  ['run', 'stems'],
  ['library', 'stems'],
  ['ada', 'stems'],
  ['名古屋', 'japanese'],
  ['ガイド', 'japanese'],
  ['猫', 'japanese'],
  ['数据库', 'chinese'],
  ['postgresql', 'chinese'],
  ['err_conn_4012', 'code'],
  ['AB-1234', 'code'],
  ['max_retries', 'code'],
  ['4012', 'code'],
  ['renew lease timer', 'camel'],
  ['renew_lease_timer', 'camel'],
  ['renewleasetimer', 'camel'],
  ['xml', 'camel'],
  ['purgeStaleRows', 'snake'],
  ['laptopsBroken', 'acronym'],
  ['C#', 'sharp'],
  ['c++', 'plusses'],
  ['C', 'plainC'],
  ['IT', 'acronym'],
  ['where is IT', 'acronym'],
  ['2.14.3', 'version'],
  ['v2.14.3', 'version'],
  ['v4.0.1', 'version'],
  ['1250000', 'commas'],
  ['1,250,000', 'commas'],
  ['1 250 000', 'commas'],
  ['7,480,000', 'dots'],
  ['36500', 'dots'],
  ['98,700', 'digits'],
  ['wifi', 'dashed'],
  ['XJ900', 'dashed'],
  ['xj 900', 'dashed'],
  ['e-mail', 'solid'],
  ['QZ-77', 'solid'],
  ['QZ 77', 'solid'],
  ['log in', 'solid'],
  ['20.19', 'version'],
  ['KM2071', 'spaced'],
  ['RT450', 'spaced'],
  ['powerpoint', 'spaced'],
  ['ISO-9001', 'nearCode'],
  ['3F2B8C1E-9A4D-4E6F-8B1A-2C3D4E5F6A7B', 'uuid'],
])('"%s" finds only the %s document', async (query, expected) => {
  expect(await person.finds(query)).toEqual([expected]);
});

test.each([
  '',
  '?!… & | \\ " \'',
  'the of and',
  'ERR_CONN_4014',
  'it',
  'WHAT IS IT',
  'F#',
  '2143',
  'XJ901',
  '京都',
  "'); DROP TABLE chunk; --",
])('"%s" finds nothing, and is no error', async (query) => {
  expect(await person.finds(query)).toEqual([]);
});

test('the same text in any encoding and line ending gives the same results', async () => {
  const results = [];
  for (const [encoding, lineEnd] of [
    ['utf-8', '\n'],
    ['utf-16le', '\r\n'],
    ['utf-16be', '\r'],
    ['windows-1252', '\r\n'],
  ]) {
    const library_uid = await person.library(encoding);
    await person.upload(
      library_uid,
      'menu.txt',
      iconv.encode('Köttbullar\n\nSmörgås för 15 €'.replaceAll('\n', lineEnd), encoding, {
        addBOM: encoding.startsWith('utf-16'),
      }),
    );
    results.push(
      (await person.tool('search', { query: 'smorgas', library_uid })).results.map(
        ({ score, text_preview }) => ({ score, text_preview }),
      ),
    );
  }
  expect(results[0]).toHaveLength(1);
  expect(results).toEqual(Array(4).fill(results[0]));
});

test('naming the encoding corrects a wrong guess', async () => {
  const library_uid = await person.library('Corrected');
  const bytes = iconv.encode('Ruđa', 'windows-1250');
  const { item_uid } = await person.ingest(
    fileForm({ library_uid, encoding: 'windows-1251' }, 'a.txt', bytes),
  );
  await person.ingest(fileForm({ library_uid, encoding: 'windows-1250' }, 'a.txt', bytes));
  expect((await person.ok('GET', `/api/v1/items/${item_uid}/chunks`)).data[0].text).toBe('Ruđa');
});
