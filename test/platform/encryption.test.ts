import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { expect, test } from 'vitest';
import { allEmbedded, WITH_MODEL } from '@/test/support/embedded';
import { fileForm } from '@/test/support/person';
import { dumpTables, sql } from '@/test/support/postgres';
import { pdf } from '@/test/support/sample-files';
import { runCommand, startCommand, waitFor } from '@/test/support/server';
import { folderForTest, ownServer, postgres, serverForTest } from '@/test/support/shared';

const PHRASE = {
  MNEMOSYNE_MNEMONIC: `${'abandon '.repeat(11)}about`,
  MNEMOSYNE_MNEMONIC_PASSPHRASE: 'extra',
};
const ON = { MNEMOSYNE_ENCRYPT_CONTENT: 'true' };
/** Three letters alone would turn up in sealed text by chance, so the last has its space. */
const WORDS = /quetzal|zygote|wyvern|xylophone|jodhpur|kumquat|vizier|obsidian|fjord| OCR/i;

/** Puts a telltale word in every place that content goes, a failed upload included. */
async function fill(operator, suffix = '') {
  const library_uid = await operator.library('Vault');
  await operator.ingest(
    fileForm(
      { library_uid, title: 'Zygote', source_ref: `wyvern${suffix}`, collection: 'Xylophone' },
      'jodhpur.md',
      '# Kumquat\n\nThe quetzal nests here.',
    ),
  );
  await operator.ok('POST', '/api/v1/memories', {
    library_uid,
    content: 'A quetzal, twice: quetzal',
    tags: ['vizier'],
    source: 'obsidian',
    metadata: { fjord: 1 },
  });
  await operator.upload(library_uid, 'wyvern.pdf', pdf([''], '/Note(quetzal)'));
  await allEmbedded(operator);
  return library_uid;
}

const tablesWithWords = async ({ superuserUrl }) =>
  Object.entries(await dumpTables(superuserUrl))
    .filter(([, rows]) => WORDS.test(rows))
    .map(([name]) => name);
const vectorRows = async ({ superuserUrl }) =>
  (await sql(superuserUrl, 'SELECT bytes FROM chunk_vector UNION ALL SELECT bytes FROM sign_block')).map(
    ({ bytes }) => bytes,
  );
/** The rows that hold any of these vectors' signs or values. */
const rowsWith = (rows, vectors) => {
  const pieces = vectors.flatMap((bytes) => [
    bytes.subarray(5, 21),
    bytes.subarray(24, 40),
    bytes.subarray(-16),
  ]);
  return rows.filter((row) => pieces.some((piece) => row.includes(piece)));
};
const ranking = async (caller) =>
  (await caller.tool('search', { query: 'quetzal kumquat vizier' })).results.map(
    ({ score, text_preview, item_title, heading }) => [score, text_preview, item_title, heading],
  );

test('no word of a document and no vector is in a table or a log, and search gives the same as without encryption', async () => {
  const [plain, sealed] = [await ownServer(WITH_MODEL), await ownServer({ ...ON, ...WITH_MODEL })];
  for (const { admin: operator } of [plain, sealed]) await fill(operator);
  expect(await tablesWithWords(plain.database)).toEqual([
    'chunk',
    'collection',
    'item',
    'job',
    'upload_part',
  ]);
  expect(await ranking(sealed.admin)).toHaveLength(2);
  expect(await ranking(sealed.admin)).toEqual(await ranking(plain.admin));
  expect(await sealed.admin.finds('Where do quetzals breed?', { mode: 'meaning' })).toContain('wyvern');
  await sealed.server.stop();
  const [readable, stored] = [await vectorRows(plain.database), await vectorRows(sealed.database)];
  expect([readable.length > 2, stored.length > 2, rowsWith(stored, readable)]).toEqual([true, true, []]);
  expect(await tablesWithWords(sealed.database)).toEqual([]);
  expect(
    sealed.server.output.stderr + readFileSync(join(postgres.folder, 'postgres.log'), 'utf8'),
  ).not.toMatch(WORDS);
});

test('turning it on converts a database, survives being killed half way, and then stays on', async () => {
  const { server, database: own, admin: operator } = await ownServer(WITH_MODEL);
  await fill(operator);
  const [before, jobs] = [await ranking(operator), await operator.ok('GET', '/library/api/jobs/')];
  await server.stop();
  const readable = await vectorRows(own);
  expect(rowsWith(readable, readable)).not.toEqual([]);

  const blocker = new pg.Client(own.superuserUrl);
  await blocker.connect();
  await blocker.query('BEGIN; SELECT FROM job FOR UPDATE');
  const interrupted = startCommand(['serve'], { ...server.env, ...ON });
  await waitFor('half a conversion', async () => (await tablesWithWords(own)).join() === 'job,upload_part');
  interrupted.child.kill('SIGKILL');
  await interrupted.exited;
  await blocker.end();

  await serverForTest(server.env);
  expect([await ranking(operator), await operator.ok('GET', '/library/api/jobs/')]).toEqual([before, jobs]);
  await fill(operator, 'again');
  expect([await tablesWithWords(own), rowsWith(await vectorRows(own), readable)]).toEqual([[], []]);
});

test('the phrase alone opens the database from a new data folder, and a wrong key changes nothing', async () => {
  const { server, database: own, admin: operator } = await ownServer({ ...ON, ...PHRASE });
  await operator.workspace('vault', { note: 'quetzal' });
  const team = await operator.team(['vault']);
  await server.stop();
  const before = await dumpTables(own.superuserUrl);

  const elsewhere = {
    PORT: server.env.PORT,
    DATABASE_URL: own.env.DATABASE_URL,
    MNEMOSYNE_DATA_DIR: folderForTest(),
  };
  for (const wrong of [{}, { ...PHRASE, MNEMOSYNE_MNEMONIC_PASSPHRASE: 'other' }]) {
    expect(await runCommand(['serve'], { ...elsewhere, ...wrong })).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/^Wrong root key.*\n$/),
    });
  }
  expect([await dumpTables(own.superuserUrl), readdirSync(elsewhere.MNEMOSYNE_DATA_DIR)]).toEqual([
    before,
    [],
  ]);
  await serverForTest({ ...elsewhere, ...PHRASE });
  expect(await team.finds('quetzal')).toEqual(['note']);
});
