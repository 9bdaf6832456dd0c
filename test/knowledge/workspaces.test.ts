import { createHash } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';
import { fileForm } from '@/test/support/person';
import { newPerson } from '@/test/support/shared';

const WORKSPACES = '/library/api/workspaces/';
const INGEST = '/library/api/ingest/';

let owner, uid;
beforeAll(async () => {
  owner = await newPerson();
  uid = await owner.workspace('main');
});

test('creating a workspace is safe to repeat, but its type cannot change', async () => {
  const body = { workspace_id: 'a/b ü?', name: 'Odd', library_type: 'fiction', description: null };
  expect([
    await owner.status('POST', WORKSPACES, body),
    await owner.status('POST', WORKSPACES, body),
  ]).toEqual([201, 200]);
  expect(await owner.status('POST', WORKSPACES, { ...body, library_type: 'business' })).toBe(409);
  const renamed = await owner.ok('PUT', WORKSPACES + encodeURIComponent(body.workspace_id), { name: 'Even' });
  expect(renamed).toMatchObject({
    workspace_id: body.workspace_id,
    name: 'Even',
    library_type: 'fiction',
    description: '',
    item_count: 0,
  });
});

test("deleting is always 204, and removes only the caller's workspace", async () => {
  const other = await newPerson();
  await other.workspace('twin', { theirs: 'walrus' });
  const mine = await owner.workspace('twin', { mine: 'walrus' });
  expect([
    await owner.status('DELETE', `${WORKSPACES}twin/`),
    await owner.status('DELETE', `${WORKSPACES}twin/`),
  ]).toEqual([204, 204]);
  expect([await owner.finds('walrus'), await other.finds('walrus')]).toEqual([[], ['theirs']]);
  expect(await owner.ok('GET', `/library/api/jobs/?library_uid=${mine}`)).toEqual([]);
});

test.each([
  [
    'the file name',
    fileForm({ workspace_id: 'main', title: 'Title' }, 'résumé 履歴.txt', 'one'),
    'résumé 履歴.txt',
  ],
  ['the title', { workspace_id: 'main', title: 'Title', content_base64: btoa('two') }, 'Title'],
  [
    "the content's hash",
    { workspace_id: 'main', content: 'three', title: null },
    createHash('sha256').update('three').digest('hex'),
  ],
])('source_ref defaults to %s', async (_name, body, expected) => {
  expect(await owner.ingest(body)).toMatchObject({
    kind: 'ingest',
    status: 'completed',
    library_uid: uid,
    source_ref: expected,
    chunks_created: 1,
    error: null,
  });
});

test('the same bytes give the same job, and different bytes replace the item', async () => {
  const body = { library_uid: uid, source_ref: 'note', content: 'aardvark' };
  const first = await owner.ingest(body);
  const repeat = await owner.send('POST', INGEST, body);
  expect([repeat.status, repeat.body.job_id]).toEqual([200, first.job_id]);
  const second = await owner.ingest({ ...body, content: 'buffalo' });
  expect(second.item_uid).toBe(first.item_uid);
  expect([await owner.finds('aardvark'), await owner.finds('buffalo')]).toEqual([[], ['note']]);
  expect((await owner.ok('GET', `/library/api/jobs/?library_uid=${uid}&status=completed`))[0].job_id).toBe(
    second.job_id,
  );
  expect(await owner.status('POST', `/library/api/jobs/${second.job_id}/retry/`)).toBe(409);
});

test('a failed job can be retried', async () => {
  const failed = await owner.ingest({ library_uid: uid, content: ' \n ' });
  expect(failed).toMatchObject({ status: 'failed', error: expect.stringMatching(/no text/) });
  expect(await owner.status('POST', `/library/api/jobs/${failed.job_id}/retry/`)).toBe(202);
  expect(await owner.settled(failed)).toMatchObject({ status: 'failed', retry_count: 1 });
});

test.each([
  [{ content: 'x' }, 400, /workspace_id or a library_uid/],
  [{ workspace_id: 'main' }, 400, /exactly one of content/],
  [{ workspace_id: 'main', content: 'x', content_base64: 'eA==' }, 400, /exactly one of content/],
  [{ workspace_id: 'main', content_base64: '*not base64*' }, 400, /not valid base64/],
  [{ workspace_id: 'main', content: 7 }, 400, /^content:/],
  [{ workspace_id: 'absent', content: 'x' }, 404, /is not registered\.$/],
  [{ library_uid: 'nonsense', content: 'x' }, 404, /is not registered\.$/],
  [fileForm({ workspace_id: 'main' }, 'empty.txt', ''), 400, /file: This is empty/],
])('bad ingest request %# names its cause and stores nothing', async (body, status, detail) => {
  const before = await owner.ok('GET', '/library/api/jobs/');
  const answer = await owner.send('POST', INGEST, body);
  expect([answer.status, answer.body.detail]).toEqual([status, expect.stringMatching(detail)]);
  expect(await owner.ok('GET', '/library/api/jobs/')).toEqual(before);
});
