import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sessionOf } from '@/test/support/delegation';
import { fileForm } from '@/test/support/person';
import { createDatabase, sql } from '@/test/support/postgres';
import { zip } from '@/test/support/sample-files';
import { scannedPdf } from '@/test/support/sample-scans';
import { runCommand, waitFor } from '@/test/support/server';
import { folderForTest, inspect, newPerson, ownServer, postgres, serverForTest } from '@/test/support/shared';

const itemPath = (job, rest = '') => `/api/v1/items/${job.item_uid}${rest}`;
const download = ({ url, secret }, job, method = 'GET') =>
  fetch(url + itemPath(job, '/original'), { method, headers: { authorization: `Bearer ${secret}` } });
const bytesOf = async (caller, job) => Buffer.from(await (await download(caller, job)).arrayBuffer());
/** It has little to index, however large it is. */
const archive = (mib) => Buffer.from(zip({ 'a.txt': 'quince', 'noise.bin': randomBytes(mib * 2 ** 20) }));
const uploadsIn = async (uid) =>
  (await inspect('SELECT DISTINCT job_id FROM upload_part WHERE library_uid = $1', [uid])).length;

test('the original comes back byte for byte, follows a replacement, and goes with its document', async () => {
  const person = await newPerson();
  const uid = await person.library('Files');
  const [first, second] = [archive(3), archive(1)];
  const job = await person.upload(uid, 'a.zip', first);
  expect((await bytesOf(person, job)).equals(first)).toBe(true);
  expect((await download(person, job, 'HEAD')).headers.get('content-length')).toBe(String(first.length));
  await person.upload(uid, 'a.zip', second);
  const failed = await person.upload(uid, 'a.zip', 'GIF89a');
  expect([failed.status, (await bytesOf(person, job)).equals(second), await uploadsIn(uid)]).toEqual([
    'failed',
    true,
    2,
  ]);
  await person.ok('DELETE', itemPath(job));
  expect([(await download(person, job)).status, await uploadsIn(uid)]).toEqual([404, 0]);
});

test.each([
  ['page.html', 'attachment; filename="page.html"'],
  ['../a/b\\"x".svg', 'attachment; filename="\\"x\\".svg"'],
  ['a\r\nSet-Cookie: b=1\u202e.txt', 'attachment; filename="a Set-Cookie: b=1 .txt"'],
  ['é 報😀.txt', `attachment; filename="_ __.txt"; filename*=UTF-8''%C3%A9%20%E5%A0%B1%F0%9F%98%80.txt`],
  ['/', 'attachment; filename="document"'],
])('%j is an attachment that no browser runs', async (filename, disposition) => {
  const person = await newPerson();
  const job = await person.ingest({
    library_uid: await person.library('Files'),
    filename,
    content: '<p>Hi<script>alert(1)</script>',
  });
  expect(Object.fromEntries((await download(person, job)).headers)).toMatchObject({
    'content-disposition': disposition,
    'content-type': 'application/octet-stream',
    'x-content-type-options': 'nosniff',
    'content-security-policy': "default-src 'none'; sandbox",
    'cache-control': 'private, no-store',
  });
});

test('it needs manage or a person, counts as a retrieval, and breaks off at a revocation', async () => {
  const person = await newPerson();
  const uid = await person.library('Files');
  const job = await person.upload(uid, 'a.zip', archive(30));
  const [fetcher, agent] = [
    await person.token({ scopes: ['read', 'manage'], all_libraries: true }),
    await person.token({ scopes: ['write', 'ingest'], all_libraries: true }),
  ];
  for (const [caller, status] of [
    [agent, 403],
    [await sessionOf(agent), 403],
    [await person.token(), 404],
  ])
    expect((await download(caller, job)).status).toBe(status);

  const started = await download(fetcher, job);
  const use = await waitFor('the record', async () => {
    const { text } = await person.send('GET', `/api/v1/credentials/token/${fetcher.id}/use`);
    return text.includes(job.item_uid) && text;
  });
  expect(use).toContain('"fetch"');
  await person.ok('DELETE', `/api/v1/tokens/${fetcher.id}`);
  await expect(started.arrayBuffer()).rejects.toThrow();
});

test('originals are sealed with the content, and are in backups', async () => {
  const { admin, server, database } = await ownServer();
  const uid = await admin.library('Files');
  const html = '<p>Seen</p><!-- wombat -->';
  const before = await admin.upload(uid, 'a.html', html);
  const readable = async () =>
    (await sql(database.superuserUrl, `SELECT FROM upload_part WHERE position('wombat' IN bytes) > 0`))
      .length;
  expect(await readable()).toBe(1);
  await server.stop();
  const sealed = await serverForTest({ ...server.env, MNEMOSYNE_ENCRYPT_CONTENT: 'true' });
  const after = await admin.upload(uid, 'b.html', html);
  expect(await readable()).toBe(0);

  const file = join(folderForTest(), 'backup');
  const env = { ...sealed.env, DATABASE_URL: (await createDatabase(postgres)).env.DATABASE_URL };
  expect([
    (await runCommand(['backup', file], sealed.env)).code,
    (await runCommand(['restore', file], env)).code,
  ]).toEqual([0, 0]);
  await sealed.stop();
  await serverForTest(env);
  for (const job of [before, after]) expect(String(await bytesOf(admin, job))).toBe(html);
});

test('with MNEMOSYNE_KEEP_ORIGINALS=false none is kept, and the same bytes sent later are', async () => {
  const { admin, server, database } = await ownServer({ MNEMOSYNE_KEEP_ORIGINALS: 'false' });
  const body = { library_uid: await admin.library('Files'), source_ref: 'a', content: 'Medlar' };
  const job = await admin.ingest(body);
  expect([
    await sql(database.superuserUrl, 'SELECT FROM upload_part'),
    (await admin.ok('GET', itemPath(job))).has_original,
  ]).toEqual([[], false]);
  expect(await admin.status('POST', '/library/api/ingest/', body)).toBe(200);
  const none = { detail: expect.stringContaining('has no original') };
  expect(await admin.send('GET', itemPath(job, '/original'))).toMatchObject({ status: 404, body: none });
  expect(await admin.send('POST', itemPath(job, '/read-again'))).toMatchObject({ status: 409, body: none });
  expect(await admin.ok('POST', `/api/v1/libraries/${body.library_uid}/read-again`)).toEqual({
    queued: 0,
    without_original: 1,
  });

  await server.stop();
  await serverForTest({ ...server.env, MNEMOSYNE_KEEP_ORIGINALS: 'true' });
  await admin.ingest(body);
  expect(String(await bytesOf(admin, job))).toBe('Medlar');
});

test('reading again finds what OCR could not before, and keeps the title, collection, author and date', async () => {
  const { admin, server } = await ownServer({ MNEMOSYNE_OCR_LANGUAGES: 'off' });
  const uid = await admin.library('Post', { 'plain.txt': 'plain' });
  const bytes = zip({ 'note.txt': 'A note', 'scan.pdf': await scannedPdf(['The harbour closes at dusk']) });
  const jobs = [];
  for (const name of ['a.zip', 'b.zip'])
    jobs.push(await admin.ingest(fileForm({ library_uid: uid, collection: 'In' }, name, bytes)));
  const before = await admin.ok('PATCH', itemPath(jobs[0]), { title: 'Walrus', collection: 'Filed' });
  expect([before.warnings.length, await admin.finds('harbour')]).toEqual([1, []]);
  await server.stop();
  await serverForTest({ ...server.env, MNEMOSYNE_OCR_LANGUAGES: 'eng' });

  const daedalus = await admin.token();
  expect(await admin.settled(await daedalus.ok('POST', itemPath(jobs[0], '/read-again')))).toMatchObject({
    status: 'completed',
    item_uid: before.uid,
    warnings: [],
  });
  expect(await admin.ok('GET', itemPath(jobs[0]))).toEqual({ ...before, warnings: [], chunk_count: 2 });
  expect([await admin.finds('harbour'), await admin.finds('walrus')]).toEqual([
    ['a.zip'],
    ['a.zip', 'a.zip'],
  ]);
  expect(await daedalus.ok('POST', `/api/v1/libraries/${uid}/read-again`)).toEqual({
    queued: 3,
    without_original: 0,
  });
  for (const job of await admin.ok('GET', '/library/api/jobs/'))
    expect((await admin.settled(job)).status).toBe('completed');
  expect((await admin.finds('harbour')).sort()).toEqual(['a.zip', 'b.zip']);
  expect([
    (await bytesOf(admin, jobs[0])).equals(bytes),
    await admin.ok('GET', `/api/v1/libraries/${uid}`),
  ]).toMatchObject([true, { item_count: 3, chunk_count: 5 }]);
});

test('reading again never undoes a newer version or a deletion', async () => {
  const { admin: first, server, database } = await ownServer();
  const library_uid = await first.library('Files');
  const jobs = [];
  for (const name of ['early', 'late', 'zebra'])
    jobs.push(await first.ingest({ library_uid, source_ref: name, content: `old ${name}` }));
  await server.stop();
  const admin = first.at((await serverForTest({ ...database.env, MNEMOSYNE_ROLE: 'web' })).url);
  const replace = (source_ref) =>
    admin.ok('POST', '/library/api/ingest/', { library_uid, source_ref, content: 'fresh' });
  const waiting = [await replace('early'), await replace('late')];
  for (const job of jobs) waiting.push(await admin.ok('POST', itemPath(job, '/read-again')));
  expect(await admin.ok('POST', itemPath(jobs[0], '/read-again'))).toEqual(waiting[2]);
  await admin.ok('DELETE', itemPath(jobs[2]));
  // One new version runs only after the old one has been read again.
  const delay = (seconds) =>
    sql(
      database.superuserUrl,
      `UPDATE queued_job SET run_at = now() + make_interval(secs => $2) WHERE job_id = $1`,
      [waiting[1].job_id, seconds],
    );
  await delay(3600);
  await serverForTest({ ...database.env, MNEMOSYNE_ROLE: 'worker' });
  await admin.settled(waiting[3]);
  await delay(0);
  for (const job of waiting) expect((await admin.settled(job)).status).toBe('completed');
  expect([await admin.finds('old'), (await admin.finds('fresh')).sort()]).toEqual([[], ['early', 'late']]);
  expect(JSON.stringify(await sql(database.superuserUrl, 'SELECT request FROM job'))).not.toContain('zebra');
});

test('a reader may not have documents read again, and in a shared library a user has only their own read', async () => {
  const { admin } = await ownServer();
  const [uid, other] = [await admin.library('Files'), await admin.createPerson()];
  const job = await admin.upload(uid, 'a.txt', 'Medlar');
  await admin.grant(uid, other, 'reader');
  const tries = async () => [
    await other.status('POST', itemPath(job, '/read-again')),
    (await other.send('POST', `/api/v1/libraries/${uid}/read-again`)).body.queued,
  ];
  expect(await tries()).toEqual([403, undefined]);
  await admin.ok('PATCH', `/api/v1/libraries/${uid}`, { shared: true });
  await other.upload(uid, 'b.txt', 'Sloe');
  expect(await tries()).toEqual([403, 1]);
});
