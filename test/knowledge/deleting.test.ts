import { expect, test } from 'vitest';
import { fileForm } from '@/test/support/person';
import { dumpTables } from '@/test/support/postgres';
import { inspect, newPerson, ownServer } from '@/test/support/shared';

const tablesWith = async (url, word) =>
  Object.entries(await dumpTables(url))
    .filter(([, rows]) => rows.includes(word))
    .map(([table]) => table);

test('a token that is limited to tools forgets a memory over REST, and cannot delete a document', async () => {
  const person = await newPerson();
  const uid = await person.library('Notes');
  const { item_uid } = await person.ingest({ library_uid: uid, content: 'Medlar' });
  const token = await person.token({
    scopes: ['write'],
    all_libraries: true,
    allowed_tools: ['remember', 'forget'],
  });
  const { id } = await token.tool('remember', { content: 'Sloe' });
  expect([
    await token.status('DELETE', `/api/v1/items/${item_uid}`),
    await token.status('DELETE', `/api/v1/items/${id}`),
  ]).toEqual([403, 204]);
  expect(
    await (
      await person.token({ scopes: ['write'], all_libraries: true })
    ).status('DELETE', `/api/v1/items/${item_uid}`),
  ).toBe(204);
});

test('deleting a document leaves none of its words in any table, and it can be sent again', async () => {
  const { admin: owner, database } = await ownServer();
  const library_uid = await owner.library('Files');
  const fields = { library_uid, source_ref: 'zebra-ref', title: 'zebra title' };
  await owner.ingest({ ...fields, collection: 'zebra first', content: 'zebra one' });
  const version = { ...fields, collection: 'zebra second', content: 'zebra two' };
  const job = await owner.ingest(version);
  const failed = await owner.ingest(fileForm(fields, 'zebra.gif', 'GIF89a zebra'));
  expect(await tablesWith(database.superuserUrl, 'zebra')).toEqual([
    'chunk',
    'collection',
    'item',
    'job',
    'upload_part',
  ]);

  await owner.ok('DELETE', `/api/v1/items/${job.item_uid}`);
  expect(await tablesWith(database.superuserUrl, 'zebra')).toEqual([]);
  expect(await owner.ok('GET', `/library/api/jobs/${job.job_id}/`)).toMatchObject({
    status: 'completed',
    source_ref: null,
  });
  expect(await owner.status('POST', `/library/api/jobs/${failed.job_id}/retry/`)).toBe(409);
  await owner.ingest(version);
  expect(await owner.finds('zebra')).toEqual(['zebra-ref']);
});

test('a collection goes with its last item, however deletions and ingests race', async () => {
  const person = await newPerson();
  const library_uid = await person.library('Files');
  const add = (source_ref) =>
    person.ingest({ library_uid, source_ref, collection: 'Fruit', content: source_ref });
  const remove = ({ item_uid }) => person.ok('DELETE', `/api/v1/items/${item_uid}`);
  const collections = async () =>
    (await inspect('SELECT FROM collection WHERE library_uid = $1', [library_uid])).length;
  for (let round = 0; round < 10; round++) {
    const first = await add('fig');
    const [second] = await Promise.all([add('sloe'), remove(first)]);
    expect((await person.ok('GET', `/api/v1/items/${second.item_uid}`)).collection_uid).not.toBeNull();
    await Promise.all([second, await add('plum')].map(remove));
    expect(await collections()).toBe(0);
  }
});

test('correcting a memory drops the wordings that were merged into it, and tagging it does not', async () => {
  const { admin: owner, database } = await ownServer();
  const library_uid = await owner.library('Notes');
  const { id } = await owner.tool('remember', { content: 'The code is zebra' });
  await owner.tool('remember', { content: 'the code is zebra.' });
  await owner.settled(await owner.ok('POST', '/api/v1/consolidate', { library_uid }));
  expect((await owner.tool('update_memory', { id, tags: ['door'] })).merged).toHaveLength(1);
  expect((await owner.tool('update_memory', { id, content: 'Ask for the code' })).merged).toEqual([]);
  expect(await tablesWith(database.superuserUrl, 'zebra')).toEqual([]);
});
