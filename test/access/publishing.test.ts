import { randomUUID } from 'node:crypto';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { CHILDREN, TOKENS } from '@/test/support/delegation';
import { Person } from '@/test/support/person';
import { runCommand } from '@/test/support/server';
import { folderForTest, newPerson } from '@/test/support/shared';

const INGEST = '/library/api/ingest/';
let owner, listed, other, token;

beforeAll(async () => {
  owner = await newPerson();
  [listed, other] = [await owner.workspace('listed'), await owner.workspace('other')];
  token = new Person(
    owner.url,
    (await owner.token({ scopes: ['ingest'], allowed_libraries: [listed] })).secret,
    owner.username,
  );
});

/** One of each thing that a publisher deals with, and every call about them. */
async function callsIn(library_uid, workspace_id) {
  const source = `/srv/${randomUUID()}`;
  const synced = await owner.ingest({ library_uid, content: randomUUID(), sync_source: source });
  const { item_uid, job_id } = await owner.ingest({ library_uid, content: randomUUID() });
  const [retried, dismissed] = [
    await owner.upload(library_uid, `${randomUUID()}.gif`, 'GIF89a'),
    await owner.upload(library_uid, `${randomUUID()}.gif`, 'GIF89a'),
  ];
  const target = { library_uid, source };
  return [
    ['POST', INGEST, { library_uid, content: 'Sloe' }],
    ['POST', INGEST, { workspace_id, content: 'Damson' }],
    ['GET', `/library/api/jobs/${job_id}/`],
    ['GET', `/api/v1/jobs/${job_id}/events`],
    ['POST', `/library/api/jobs/${retried.job_id}/retry/`],
    ['DELETE', `/library/api/jobs/${dismissed.job_id}/`],
    ['POST', `/api/v1/items/${item_uid}/read-again`],
    ['POST', `/api/v1/libraries/${library_uid}/read-again`],
    ['GET', `/api/v1/sync/items?${new URLSearchParams(target)}`],
    ['GET', `/api/v1/sync/progress?${new URLSearchParams(target)}`],
    ['POST', '/api/v1/sync/compare', { ...target, files: [{ source_ref: 'a' }] }],
    ['POST', '/api/v1/sync/delete', { ...target, item_uids: [synced.item_uid] }],
    ['DELETE', `/api/v1/items/${item_uid}`],
  ];
}

test("an ingest token publishes in the libraries that it lists, and in none of its user's others", async () => {
  for (const call of await callsIn(listed, 'listed'))
    expect(await token.status(...call), call[1]).toBeLessThan(300);
  for (const call of await callsIn(other, 'other')) expect(await token.status(...call), call[1]).toBe(404);
  const jobs = await token.ok('GET', '/library/api/jobs/');
  expect([...new Set(jobs.map(({ library_uid }) => library_uid))]).toEqual([listed]);
});

test('manage includes it, in every library of its user that the request does not leave out', async () => {
  const manager = await owner.token({ scopes: ['manage'] });
  const calls = await callsIn(other, 'other');
  for (const call of calls)
    expect(await owner.with({ 'x-mnemosyne-library': listed }).status(...call), call[1]).toBe(404);
  for (const call of calls) expect(await manager.status(...call), call[1]).toBeLessThan(300);
});

test('it gives nothing else', async () => {
  const { item_uid } = await token.ingest({ library_uid: listed, content: 'Quince' });
  const memory = await owner.ok('POST', '/api/v1/memories', { library_uid: listed, content: 'Quince' });
  const { job_id } = await owner.ok('POST', '/api/v1/consolidate', { library_uid: listed });
  for (const call of [
    ['POST', '/api/v1/search', { query: 'quince' }],
    ['GET', `/api/v1/items/${item_uid}`],
    ['GET', `/api/v1/items/${item_uid}/original`],
    ['PATCH', `/api/v1/items/${item_uid}`, { title: 'Renamed' }],
    ['DELETE', `/api/v1/items/${memory.id}`],
    ['POST', '/api/v1/memories', { content: 'Medlar' }],
    ['GET', '/api/v1/libraries'],
    ['POST', '/library/api/workspaces/', { workspace_id: 'new', name: 'New' }],
    ['POST', TOKENS, { name: 'More' }],
    ['POST', CHILDREN, { name: 'More', scopes: ['ingest'] }],
  ])
    expect(await token.status(...call), call.join(' ')).toBe(403);
  expect(await token.status('GET', `/library/api/jobs/${job_id}/`)).toBe(404);
  const { result } = await token.ok('POST', '/mcp/', { jsonrpc: '2.0', id: 1, method: 'tools/list' });
  expect(result.tools.map(({ name }) => name).sort()).toEqual(['get_health', 'get_session_identity']);
});

test('a sync adds, replaces and deletes with it', async () => {
  const folder = folderForTest();
  const env = { MNEMOSYNE_URL: owner.url, MNEMOSYNE_TOKEN: token.secret };
  const sync = async () =>
    JSON.parse((await runCommand(['sync', folder, '--workspace', 'listed', '--json'], env)).stdout);
  for (const name of ['a', 'b', 'c']) writeFileSync(join(folder, `${name}.md`), name);
  expect((await sync()).added).toHaveLength(3);
  writeFileSync(join(folder, 'a.md'), 'changed');
  rmSync(join(folder, 'b.md'));
  expect(await sync()).toMatchObject({ replaced: { length: 1 }, deleted: { length: 1 }, failed: [] });
});
