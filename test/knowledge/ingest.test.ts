import { createHash, randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import { packageRoot } from '@/lib/platform/config/package-root';
import { readIfPresent } from '@/lib/platform/config/read-if-present';
import { Extractor } from '@/lib/knowledge/reader-process/extractor';
import { fileForm } from '@/test/support/person';
import { docx, lockedPdf, longText, pdf, pptx, xlsx, zip } from '@/test/support/sample-files';
import { runCommand, waitFor } from '@/test/support/server';
import { folderForTest, inspect, newPerson, ownServer } from '@/test/support/shared';

const INGEST = '/library/api/ingest/';
const DOCUMENTS = join(packageRoot(), '..', 'shared', 'data', 'documents');

let person, uid;
beforeAll(async () => {
  person = await newPerson();
  uid = await person.workspace('files');
});

const eventsOf = (text) => [...text.matchAll(/^event: (\w+)$/gm)].map(([, name]) => name);
const extractorsOf = ({ child }) =>
  readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8')
    .trim()
    .split(' ')
    .filter((pid) => pid && readIfPresent(`/proc/${pid}/cmdline`)?.includes('extractor'));

function bomb() {
  const bytes = zip({ 'word/document.xml': 'x'.repeat(1000) });
  bytes.writeUInt32LE(600 * 2 ** 20, bytes.indexOf('PK\x01\x02') + 24);
  return bytes;
}

test.each([
  ['a scan', pdf(['']), /no text.*OCR/],
  ['a locked PDF', lockedPdf(), /password-protected/],
  [
    'a locked Office file',
    Buffer.concat([Buffer.from('d0cf11e0a1b11ae1', 'hex'), Buffer.from('EncryptedPackage', 'utf16le')]),
    /password-protected/,
  ],
  ['an old Office file', Buffer.from('d0cf11e0a1b11ae1', 'hex'), /Save it as DOCX/],
  ['a cut PDF', pdf(['One', 'Two']).subarray(0, 800), /cut short/],
  ['a cut DOCX', docx().subarray(0, 500), /damaged or cut short/],
  ['a cut picture', Buffer.from('89504e470d0a1a0a', 'hex'), /damaged or cut short/],
  ['another kind of archive', gzipSync('a'), /Unpack it/],
  [
    'noise',
    Buffer.concat(
      Array.from({ length: 100 }, (_, index) => createHash('sha256').update(String(index)).digest()),
    ),
    /binary file/,
  ],
  ['a ZIP bomb', bomb(), /limit of 500 MiB/],
])('%s fails with a reason, and the version before it stays', async (name, bytes, reason) => {
  await person.upload(uid, name, 'previous gazelle');
  expect(await person.upload(uid, name, bytes)).toMatchObject({
    status: 'failed',
    error: expect.stringMatching(reason),
  });
  expect(await person.finds('gazelle')).toContain(name);
});

test('results cite their page, slide, sheet or heading', async () => {
  for (const [name, bytes] of Object.entries({
    pdf: pdf(['One', 'Marzipan']),
    pptx: pptx(),
    xlsx: xlsx(),
    docx: docx(),
  }))
    await person.upload(uid, name, bytes);
  const best = async (query) => (await person.tool('search', { query })).results[0];
  expect([
    await best('marzipan'),
    await best('lisbon'),
    await best('walnut'),
    await best('quince'),
  ]).toMatchObject([{ page: 2 }, { slide: 2 }, { sheet: 'Stock' }, { heading: 'Harvest' }]);
});

test('every sample document yields its words', async ({ skip }) => {
  skip(!existsSync(DOCUMENTS), 'The sample documents are not beside this checkout.');
  for (const { file, contains, excludes } of JSON.parse(
    readFileSync(join(DOCUMENTS, 'expected.json'), 'utf8'),
  )) {
    const library_uid = await person.library(file);
    // UTF-16 with no byte-order mark is not detected, so its sender has to name it.
    const fields = { library_uid, ...(file === 'utf-16le-no-bom.txt' && { encoding: 'utf-16le' }) };
    const job = await person.ingest(fileForm(fields, file, readFileSync(join(DOCUMENTS, file))));
    expect.soft(job.error, file).toEqual(contains.length > 0 ? null : expect.stringMatching(/no text/));
    for (const query of contains) {
      const { results } = await person.tool('search', { query, library_uid });
      expect
        .soft(
          results
            .map((hit) => hit.text_preview)
            .join(' ')
            .toLowerCase(),
          file,
        )
        .toContain(query.toLowerCase());
    }
    for (const query of excludes) expect.soft(await person.finds(query, { library_uid }), file).toEqual([]);
  }
});

test('A, B and A again ends with A, though B takes longest', async () => {
  const jobs = [];
  for (const content of ['apricot', longText('blueberry', 300), 'apricot'])
    jobs.push(await person.ok('POST', INGEST, { library_uid: uid, source_ref: 'ordered', content }));
  for (const job of jobs) expect((await person.settled(job)).status).toBe('completed');
  expect([await person.finds('apricot'), await person.finds('blueberry')]).toEqual([['ordered'], []]);
});

test('a search never sees half of each version', async () => {
  const library_uid = await person.library('Swapped');
  const version = (word) => ({
    library_uid,
    source_ref: 'swapped',
    content: `first ${word}\n\n${longText('filler', 300)}\n\nlast ${word}`,
  });
  await person.ingest(version('cedar'));
  let done = false;
  const replacing = person.ingest(version('spruce')).finally(() => (done = true));
  const seen = new Set();
  for (let last = false; !last;) {
    last = done;
    seen.add(
      (await person.tool('search', { query: 'cedar spruce', library_uid })).results
        .map((hit) => /cedar|spruce/.exec(hit.text_preview))
        .join(),
    );
  }
  await replacing;
  expect([...seen]).toEqual(['cedar,cedar', 'spruce,spruce']);
});

test('deleting a workspace in mid-ingest leaves nothing behind', async () => {
  const doomed = await person.workspace('doomed');
  const jobs = await Promise.all(
    [1, 2, 3, 4, 5].map((index) =>
      person.ok('POST', INGEST, {
        library_uid: doomed,
        source_ref: `${index}`,
        content: longText('doomed', 100 * index),
      }),
    ),
  );
  await person.settled(jobs[0]);
  await person.ok('DELETE', '/library/api/workspaces/doomed/');
  await person.ingest({ library_uid: uid, content: longText('later', 500) });
  for (const table of [
    'item',
    'chunk',
    'segment',
    'segment_page',
    'deleted_chunk',
    'job',
    'queued_job',
    'upload_part',
    'collection',
    'membership',
  ]) {
    expect(await inspect(`SELECT FROM ${table} WHERE library_uid = $1 LIMIT 1`, [doomed]), table).toEqual([]);
  }
});

test('sending the same bytes again after deleting the item makes a new job', async () => {
  const body = { library_uid: uid, content: 'phoenix' };
  await person.ok('DELETE', `/api/v1/items/${(await person.ingest(body)).item_uid}`);
  expect(await person.status('POST', INGEST, body)).toBe(202);
});

test('events go from start through progress to done, or to error', async () => {
  const follow = async (content) =>
    (
      await person.send(
        'GET',
        `/api/v1/jobs/${(await person.ok('POST', INGEST, { library_uid: uid, content })).job_id}/events`,
      )
    ).text;
  const text = await follow(longText('followed', 300));
  expect(eventsOf(text).join(' ')).toMatch(/^start (progress )+done$/);
  expect(text).toContain('"processed":300,"total":300');
  expect(eventsOf(await follow(' ')).at(-1)).toBe('error');
});

test('a revocation closes an open event stream', async () => {
  const { job_id } = await person.ingest({ library_uid: uid, content: 'stalled' });
  await inspect("UPDATE job SET status = 'pending' WHERE id = $1", [job_id]);
  const token = await person.token();
  const response = await fetch(`${token.url}/api/v1/jobs/${job_id}/events`, {
    headers: { authorization: `Bearer ${token.secret}` },
  });
  await person.ok('DELETE', `/api/v1/tokens/${token.id}`);
  expect(await response.text()).toMatch(/event: error\ndata: .*AUTH_INVALID/);
});

test.runIf(process.platform === 'linux')(
  'a stuck extractor stalls nobody else, and its job is retried when it dies',
  async () => {
    const { server, admin: operator } = await ownServer();
    const library_uid = await operator.library('Files', { warm: 'up' });
    const [stuck] = extractorsOf(server);
    process.kill(Number(stuck), 'SIGSTOP');
    const job = await operator.ok('POST', INGEST, { library_uid, content: 'held up' });
    await waitFor(
      'the job to start',
      async () => (await operator.ok('GET', `/library/api/jobs/${job.job_id}/`)).status === 'processing',
    );
    expect((await operator.ingest({ library_uid, content: 'overtaking' })).status).toBe('completed');
    process.kill(Number(stuck), 'SIGKILL');
    expect(await operator.settled(job)).toMatchObject({ status: 'completed', retry_count: 1 });
  },
);

test('a file that takes too long is stopped, and the next is read', async () => {
  const [hasty, file] = [new Extractor(randomBytes(32), 0.001), { filename: 'a.txt', title: '' }];
  await expect(hasty.extract([{ ...file, parts: [Buffer.from(longText('slow', 2000))] }])).rejects.toThrow(
    /longer than the limit of 5 minutes/,
  );
  hasty.limitSeconds = 60;
  expect((await hasty.extract([{ ...file, parts: [Buffer.from('quick')] }]))[0].chunkCount).toBe(1);
  hasty.stop();
});

test('the command sends a folder less what it ignores or links to, skips what has not changed, and reports what failed', async () => {
  const folder = join(folderForTest(), 'notes');
  mkdirSync(join(folder, 'deep'), { recursive: true });
  for (const [name, content] of Object.entries({
    'a.txt': 'lemur',
    'deep/a.txt': 'lemur',
    '.env': 'lemur',
    '.gitignore': 'credentials.json',
    'credentials.json': '["lemur"]',
    '../outside.txt': 'lemur',
    'empty.txt': '',
  }))
    writeFileSync(join(folder, name), content);
  symlinkSync('../outside.txt', join(folder, 'link.txt'));
  const send = (workspace = 'files') =>
    runCommand(['ingest', folder, '--workspace', workspace], {
      MNEMOSYNE_URL: person.url,
      MNEMOSYNE_TOKEN: person.secret,
    });
  expect(await send()).toMatchObject({
    code: 0,
    stderr: 'notes/link.txt: skipped: It is a symbolic link.\n2 indexed, 0 unchanged, 1 empty, 0 failed.\n',
  });
  expect((await person.finds('lemur')).sort()).toEqual(['notes/a.txt', 'notes/deep/a.txt']);
  writeFileSync(join(folder, 'a.txt'), pdf(['']));
  expect(await send()).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(
      /\nnotes\/a.txt: The PDF has no text.*\n0 indexed, 1 unchanged, 1 empty, 1 failed/,
    ),
  });
  expect(await send('absent')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/link\.\nThat workspace is not registered[^\n]*\n$/),
  });
});
