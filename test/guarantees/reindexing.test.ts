import { join } from 'node:path';
import pg from 'pg';
import { describe, expect, onTestFinished, test } from 'vitest';
import { freePort } from '@/lib/platform/embedded-postgres/cluster';
import { indexAtRest } from '@/test/support/index-at-rest';
import { Person } from '@/test/support/person';
import { sql } from '@/test/support/postgres';
import { startCommand, waitFor } from '@/test/support/server';
import { ownServer, serverForTest } from '@/test/support/shared';
import { asBackup, asDatabase } from './stored-data';
import { expectWholeContent } from './whole-content';

const WEB = { MNEMOSYNE_ROLE: 'web' };
const left = async (person) => (await person.ok('GET', '/api/v1/stats')).reindexing_chunks;

// Each folder was written by the first release, d0fa5d3, with the chunks that it found for each query.
describe.each(['plain', 'encrypted'])("the first release's %s content", (form) => {
  test.each([
    ['database', asDatabase],
    ['backup', asBackup],
  ])('is found from a %s as soon as the server has started', async (_, open) => {
    const { env, known, superuserUrl } = await open(join(import.meta.dirname, 'first-release', form));
    const server = await serverForTest({ ...env, ...WEB });
    const admin = await Person.signIn(server.url, 'admin');
    const [{ uid: collection_uid }] = (await admin.tool('list_collections')).collections;
    async function expectSame() {
      for (const [query, chunks] of Object.entries(known.found))
        expect(
          (await admin.tool('search', { query, mode: 'keyword' })).results.map((hit) => hit.chunk_uid),
          query,
        ).toEqual(chunks);
      expect(await admin.finds('leave', { source_prefix: 'wiki/hr' })).toEqual(
        Array(2).fill('wiki/hr/leave.md'),
      );
      expect(await admin.finds('leave', { collection_uid })).toEqual(['rota.txt']);
      expect(await admin.finds('"annual leave"', { updated_after: '2020-01-01' })).toEqual([
        'wiki/hr/leave.md',
      ]);
      expect(await admin.finds('leave', { tags: ['policy'] })).toEqual([expect.stringMatching(/^memory:/)]);
    }
    const newlyFound = () =>
      Promise.all(['Rechnung', 'договор', 'wifi'].map((query) => admin.finds(query, { mode: 'keyword' })));

    expect(server.output.stderr).toContain('Rebuilding the search index');
    await expectSame();
    expect([await left(admin), await newlyFound()]).toEqual([
      0,
      [['de.txt'], ['ru.txt'], ['wiki/it/billing.txt']],
    ]);

    expect((await serverForTest(env)).output.stderr).not.toContain('Rebuilding');
    await indexAtRest(superuserUrl);
    await expectSame();
    await expectWholeContent(superuserUrl);
  });
});

test('what the first release stored can be deleted, merged and added to', async () => {
  const { env, superuserUrl } = await asDatabase(join(import.meta.dirname, 'first-release', 'plain'));
  const admin = await Person.signIn((await serverForTest({ ...env, ...WEB })).url, 'admin');
  const hitIn = async (query) => (await admin.tool('search', { query, mode: 'keyword' })).results[0];
  const [rota, other] = [await hitIn('rota'), await hitIn('"laptops here"')];
  await admin.ok('DELETE', `/api/v1/items/${rota.item_uid}`);
  await admin.ok('POST', `/api/v1/libraries/${other.library_uid}/merge`, { into: rota.library_uid });
  await admin.tool('remember', { content: 'Leave early on Fridays.' });
  const before = await admin.finds('leave rota', { mode: 'keyword' });
  expect([before.length, before.includes('rota.txt')]).toEqual([5, false]);

  await serverForTest(env);
  await indexAtRest(superuserUrl);
  expect(await admin.finds('leave rota', { mode: 'keyword' })).toEqual(before);
  await expectWholeContent(superuserUrl);
});

test('a library whose index cannot be rebuilt is named in the log, and the server starts', async () => {
  const { server, database, admin: first } = await ownServer();
  const [spoilt] = [
    await first.library('Spoilt', { a: 'sloe' }),
    await first.library('Sound', { b: 'medlar' }),
  ];
  await server.stop();
  await sql(database.superuserUrl, "UPDATE chunk SET text = 'unsealable' WHERE library_uid = $1", [spoilt]);
  await sql(database.superuserUrl, 'UPDATE segment SET version = 1');
  const { url, output } = await serverForTest({ ...database.env, ...WEB });
  expect([await first.at(url).finds('medlar'), await left(first.at(url))]).toEqual([['b'], 1]);
  expect((await first.at(url).tool('search', { query: 'medlar' })).note).toContain('being rebuilt');
  await expect
    .poll(() => output.stderr, { timeout: 30_000 })
    .toMatch(new RegExp(`${spoilt}.*could not be rebuilt`));
});

test.each([
  ['a merge', 'UPDATE library SET index_due_at = now()', [3, 2500]],
  ['a rebuild', 'UPDATE segment SET version = 1; UPDATE library SET index_due_at = now()', [2503]],
  ['the rebuild at its start', 'UPDATE segment SET version = 1', [2503]],
])(
  'killing the server in %s loses nothing, and brings back nothing that was deleted',
  async (step, makeDue, sizes) => {
    const { server, database, admin: first } = await ownServer();
    const url = database.superuserUrl;
    const library_uid = await first.library('Orchard');
    const sections = Array.from(
      { length: 2500 },
      (_, index) => `# Row ${index}\n\nquince ${'pear '.repeat(index % 7)}`,
    );
    await first.upload(library_uid, 'rows.md', sections.join('\n\n'));
    await indexAtRest(url);
    await server.stop();

    const admin = first.at((await serverForTest({ ...database.env, ...WEB })).url);
    const notes = [];
    for (const content of ['quince one', 'quince two', 'quince medlar', 'quince sloe'])
      notes.push(await admin.tool('remember', { content }));
    await admin.tool('forget', { id: notes[2].id });
    const found = async () =>
      (await admin.tool('search', { query: 'quince pear medlar one', mode: 'keyword', limit: 100 })).results;
    const before = await found();
    expect([before.length, await admin.finds('medlar', { mode: 'keyword' })]).toEqual([100, []]);
    const atStart = step.endsWith('start');
    await sql(url, atStart ? makeDue : 'UPDATE library SET index_due_at = NULL');

    // The step has written its new segment when it comes to remove the old ones, and waits for this.
    const blocker = new pg.Client(url);
    await blocker.connect();
    onTestFinished(() => blocker.end());
    await blocker.query('BEGIN; SELECT FROM segment FOR KEY SHARE');
    const worker = startCommand(['serve', '--port', String(await freePort())], {
      ...database.env,
      MNEMOSYNE_ROLE: 'worker',
      MNEMOSYNE_EMBEDDINGS: 'off',
    });
    onTestFinished(() => void worker.child.kill('SIGKILL'));
    if (!atStart) {
      await waitFor('the worker to start', () => worker.output.stderr.includes('is ready'));
      await sql(url, makeDue);
    }
    const waiting = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock' AND query LIKE 'DELETE FROM segment%'`;
    await waitFor('the step to be half done', async () => (await sql(url, waiting)).length > 0);
    expect(await found()).toEqual(before);
    worker.child.kill('SIGKILL');
    await worker.exited;
    await blocker.query('ROLLBACK');
    expect(await found()).toEqual(before);
    await expectWholeContent(url);

    await serverForTest(database.env);
    await indexAtRest(url);
    expect([await found(), await left(admin)]).toEqual([before, 0]);
    expect(await sql(url, 'SELECT chunk_count FROM segment ORDER BY 1')).toEqual(
      sizes.map((chunk_count) => ({ chunk_count })),
    );
    await expectWholeContent(url);
  },
);

test("a deleted chunk leaves the index when its time is up, and a later version's segment is left alone", async () => {
  const { database, admin } = await ownServer();
  const url = database.superuserUrl;
  const library_uid = await admin.library('Orchard');
  await admin.upload(
    library_uid,
    'rows.md',
    Array.from({ length: 9 }, (_, index) => `# Row ${index}\n\nquince`).join('\n\n'),
  );
  const jobs = [];
  for (const content of ['medlar', 'sloe', 'fig']) jobs.push(await admin.ingest({ library_uid, content }));
  await indexAtRest(url);
  await admin.ok('DELETE', `/api/v1/items/${jobs[0].item_uid}`);
  await indexAtRest(url);
  const [{ seconds }] = await sql(
    url,
    'SELECT extract(epoch FROM index_due_at - deleted_at)::int AS seconds FROM library, deleted_chunk',
  );
  expect(seconds).toBe(600);

  await sql(
    url,
    `UPDATE deleted_chunk SET deleted_at = now() - interval '601 seconds'; UPDATE library SET index_due_at = now()`,
  );
  await indexAtRest(url);
  expect(await sql(url, 'SELECT chunk_count FROM segment UNION ALL SELECT 0 FROM deleted_chunk')).toEqual([
    { chunk_count: 11 },
  ]);

  const later = await sql(url, 'UPDATE segment SET version = 99 RETURNING id');
  for (const content of ['plum', 'pear', 'apple', 'damson']) await admin.ingest({ library_uid, content });
  await indexAtRest(url);
  expect([
    await sql(url, 'SELECT id FROM segment WHERE version = 99'),
    (await admin.finds('quince')).length,
  ]).toEqual([later, 9]);
});
