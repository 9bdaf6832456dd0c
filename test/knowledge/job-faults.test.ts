import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { Extractor, ExtractorDied } from '@/lib/knowledge/reader-process/extractor';
import { ownServer, serverForTest } from '@/test/support/shared';
import { sql } from '../support/postgres';
import { waitFor } from '../support/server';

/** Makes every insert of a chunk fail with this SQLSTATE, and gives the function that ends that. */
async function breakChunks({ superuserUrl }, state, when = 'true') {
  await sql(
    superuserUrl,
    `CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE SQLSTATE '${state}'; END $$;
     CREATE TRIGGER fail BEFORE INSERT ON chunk FOR EACH ROW WHEN (${when}) EXECUTE FUNCTION fail()`,
  );
  return () => sql(superuserUrl, 'DROP TRIGGER fail ON chunk');
}

test('a job that fills the disk each time fails in the end, and its retry has only the rights of the day', async () => {
  const { admin, database } = await ownServer();
  const [uid, manager] = [await admin.library('Commons', { rules: 'Be kind.' }), await admin.createPerson()];
  await admin.ok('PATCH', `/api/v1/libraries/${uid}`, { shared: true });
  await admin.grant(uid, manager, 'manager');

  const mend = await breakChunks(database, '53100');
  const job = await manager.ok('POST', '/library/api/ingest/', {
    library_uid: uid,
    source_ref: 'rules',
    content: 'Obey.',
  });
  // The pauses between attempts are cut short.
  await waitFor('the last attempt', async () => {
    await sql(database.superuserUrl, 'UPDATE queued_job SET run_at = now() WHERE lease_id IS NULL');
    return (await sql(database.superuserUrl, 'SELECT FROM queued_job')).length === 0;
  });
  expect(await manager.settled(job)).toMatchObject({ status: 'failed', retry_count: 4 });
  await mend();

  await admin.ok('DELETE', `/api/v1/libraries/${uid}/members/${manager.username}`);
  expect(
    (await manager.settled(await manager.ok('POST', `/library/api/jobs/${job.job_id}/retry/`))).error,
  ).toContain('only its author');
  expect(await admin.finds('kind')).toEqual(['rules']);
});

test('a call that fails in a batch does not take the answers of the others with it', async () => {
  const { admin, database } = await ownServer();
  await admin.library('Notes');
  await breakChunks(database, 'XX000', `NEW.text LIKE '%bad'`);
  const batch = ['good', 'bad'].map((content, id) => ({
    jsonrpc: '2.0',
    id,
    method: 'tools/call',
    params: { name: 'remember', arguments: { content } },
  }));
  expect(await admin.ok('POST', '/mcp/', batch)).toMatchObject([
    { result: { structuredContent: { content: 'good' } } },
    { result: { isError: true } },
  ]);
  expect(await admin.status('POST', '/mcp/', batch[1])).toBe(500);
});

test("requests that wait for one busy library leave the connections to everyone else's", async () => {
  const { admin, database } = await ownServer();
  const [busy] = [await admin.workspace('busy'), await admin.library('Other', { note: 'quince' })];
  // This is the lock that a long ingest holds.
  const ingest = new pg.Client(database.superuserUrl);
  await ingest.connect();
  await ingest.query('SELECT pg_advisory_lock_shared(hashtextextended($1, 0))', [`library:${busy}`]);

  const deletes = Array.from({ length: 15 }, () => admin.status('DELETE', '/library/api/workspaces/busy/'));
  await waitFor(
    'a delete to wait',
    async () =>
      (
        await ingest.query(
          `SELECT FROM pg_locks WHERE NOT granted AND objid = (hashtextextended($1, 0) & 4294967295)::oid`,
          [`library:${busy}`],
        )
      ).rowCount > 0,
  );
  const writes = Array.from({ length: 15 }, () =>
    admin.status('POST', '/api/v1/memories', { library_uid: busy, content: 'Late' }),
  );
  for (let call = 0; call < 20; call++) expect(await admin.finds('quince')).toEqual(['note']);

  await ingest.end();
  expect([new Set(await Promise.all(deletes)), new Set(await Promise.all(writes))]).toEqual([
    new Set([204]),
    new Set([404]),
  ]);
});

test("a failed upload's bytes are dropped after 30 days, and a retry then says so", async () => {
  const { admin, database, server } = await ownServer();
  const uid = await admin.library('Pictures');
  const [old, recent] = [
    await admin.upload(uid, 'old.gif', 'GIF89a'),
    await admin.upload(uid, 'new.gif', 'GIF89a'),
  ];
  await sql(database.superuserUrl, `UPDATE job SET updated_at = now() - interval '31 days' WHERE id = $1`, [
    old.job_id,
  ]);
  await server.stop();
  await serverForTest(server.env);

  await waitFor(
    'the pruning',
    async () => (await sql(database.superuserUrl, 'SELECT FROM upload_part')).length === 1,
  );
  const retried = async ({ job_id }) =>
    (await admin.settled(await admin.ok('POST', `/library/api/jobs/${job_id}/retry/`))).error;
  expect([await retried(old), await retried(recent)]).toEqual([
    expect.stringContaining('Send the file again'),
    expect.stringContaining('picture'),
  ]);
});

test('a consolidation stops between groups when the server does, and the next start finishes it', async () => {
  const { admin, database, server } = await ownServer({ MNEMOSYNE_LOG_LEVEL: 'debug' });
  const uid = await admin.library('Notes');
  const ids = [];
  for (const content of ['Fig', 'fig', 'Sloe', 'sloe', 'Plum', 'plum'])
    ids.push((await admin.ok('POST', '/api/v1/memories', { content })).id);
  // This keeps the job at its first group.
  const editor = new pg.Client(database.superuserUrl);
  await editor.connect();
  await editor.query('SELECT pg_advisory_lock(hashtextextended($1, 0))', [`${uid}:item:${ids[0]}`]);
  const job = await admin.ok('POST', '/api/v1/consolidate', { library_uid: uid });
  const state = () =>
    sql(
      database.superuserUrl,
      'SELECT stage, faults, (SELECT count(*)::int FROM item) AS items FROM queued_job',
    );
  await waitFor('the first group', async () => (await state())[0].stage === 'merging');

  const exited = server.stop();
  await waitFor('the worker to be told', () => server.output.stderr.includes('stopping the worker'));
  await editor.end();
  expect([await exited, await state()]).toEqual([0, [{ stage: 'queued', faults: 0, items: 5 }]]);

  await serverForTest(server.env);
  expect(await admin.settled(job)).toMatchObject({ status: 'completed', retry_count: 0 });
  expect((await admin.ok('GET', '/api/v1/memories')).data).toHaveLength(3);
});

test('a reading process that dies while it is sent a file fails that file, and the next file is read', async () => {
  const extractor = new Extractor(randomBytes(32));
  onTestFinished(() => extractor.stop());
  async function* partsAroundADeath() {
    yield Buffer.from('first ');
    const exited = once(extractor.child, 'exit');
    extractor.child.kill('SIGKILL');
    await exited;
    yield Buffer.from('second');
  }
  const file = { filename: 'a.txt', title: '' };
  await expect(extractor.extract([{ ...file, parts: partsAroundADeath() }])).rejects.toThrow(ExtractorDied);
  expect(await extractor.extract([{ ...file, parts: [Buffer.from('third')] }])).toMatchObject([
    { entries: [{ text: 'third' }] },
  ]);
});
