import { beforeAll, describe, expect, test } from 'vitest';
import { cookieCaller } from '@/test/support/browser-cookie';
import { connectMcp } from '@/test/support/mcp-client';
import { teamsPath } from '@/test/support/person';
import { newPerson, nobody, ownServer } from '@/test/support/shared';

const MEMORIES = '/api/v1/memories';

let person, mine, other, foreign;
beforeAll(async () => {
  person = await newPerson();
  [mine, other] = [await person.library('Mine', { doc: 'gecko document' }), await person.library('Other')];
  foreign = await person.ok('POST', MEMORIES, { library_uid: other, content: 'gecko elsewhere' });
});

const CARRIERS = {
  'a bearer': async (token) => token,
  'X-API-Key': async (token) => nobody.with({ 'x-api-key': token.secret }),
  'a cookie': (token) => cookieCaller(nobody.url, { key: token.secret }),
};

describe.each(Object.entries(CARRIERS))('a restricted credential sent as %s', (_name, carry) => {
  test('reads and writes only its libraries, and the narrowing header cannot widen it', async () => {
    const caller = await carry(await person.token({ allowed_libraries: [mine], scopes: ['write'] }));
    const memory = await caller.ok('POST', MEMORIES, { content: 'gecko note' });
    expect(memory.library_uid).toBe(mine);
    expect((await caller.finds('gecko')).sort()).toEqual(['doc', `memory:${memory.id}`]);
    expect((await caller.ok('GET', MEMORIES)).data).toEqual([memory]);
    expect(await caller.ok('GET', '/api/v1/stats')).toEqual({
      library_count: 1,
      item_count: 2,
      memory_count: 1,
      reindexing_chunks: 0,
      unembedded_chunks: 2,
      search_by_meaning: { state: 'off', reason: 'MNEMOSYNE_EMBEDDINGS is off.' },
      chunk_count: 2,
    });
    const path = `${MEMORIES}/${foreign.id}`;
    for (const call of [
      ['GET', path],
      ['PUT', path, { content: 'x' }],
      ['DELETE', path],
      ['POST', `${path}/promote`],
      ['POST', MEMORIES, { library_uid: other, content: 'x' }],
      ['POST', '/api/v1/consolidate', { library_uid: other }],
    ]) {
      expect(await caller.status(...call), call.join(' ')).toBe(404);
    }
    expect(
      await caller.with({ 'x-mnemosyne-library': other }).status('POST', MEMORIES, { content: 'x' }),
    ).toBe(403);
    expect(await caller.status('DELETE', `${MEMORIES}/${memory.id}`)).toBe(204);
  });

  test('searches and cannot write when it is read-only', async () => {
    const caller = await carry(await person.token({ allowed_libraries: [mine] }));
    expect([await caller.finds('gecko'), await caller.status('POST', MEMORIES, { content: 'x' })]).toEqual([
      ['doc'],
      403,
    ]);
    expect((await caller.callTool('remember', { content: 'x' })).body.error.code).toBe(-32004);
  });
});

test('a team remembers, updates and forgets only once its owner lets it write, and cannot forget a document', async () => {
  await person.workspace('desk', { paper: 'A document' });
  const team = await person.team(['desk']);
  const client = await connectMcp(team, { name: 'scribe' });
  const call = async (name, args) => (await client.callTool({ name, arguments: args })).structuredContent;
  await expect(call('remember', { content: 'x' })).rejects.toMatchObject({ code: -32004 });
  await person.ok('PATCH', teamsPath(team.id), { can_write: true });
  await client.listTools();

  const { id, attribution } = await call('remember', {
    content: 'The kiln is cold',
    tags: ['pottery'],
    metadata: { n: [1] },
    source: null,
  });
  expect([attribution.client_name, await team.finds('pottery')]).toEqual(['scribe', [`memory:${id}`]]);
  expect(await call('update_memory', { id, content: 'The kiln is hot', tags: null })).toMatchObject({
    tags: ['pottery'],
    metadata: { n: [1] },
  });
  expect([await team.finds('cold'), (await team.finds('hot')).length]).toEqual([[], 1]);
  expect((await call('forget', { id })).content).toBe('The kiln is hot');
  const { items } = await call('list_items', {});
  expect([items.length, await call('forget', { id: items[0].uid })]).toEqual([1, undefined]);
});

test("a reader's token cannot write, allowed_tools binds REST, and an unclear library is asked for", async () => {
  const reader = await newPerson();
  await person.grant(other, reader, 'reader');
  expect([
    await reader.status('POST', MEMORIES, { library_uid: other, content: 'x' }),
    await reader.status('POST', `${MEMORIES}/${foreign.id}/demote`),
  ]).toEqual([403, 403]);
  const appender = await person.token({
    allowed_libraries: [other],
    scopes: ['write'],
    allowed_tools: ['remember'],
  });
  for (const call of [
    ['DELETE', `${MEMORIES}/${foreign.id}`],
    ['DELETE', `/api/v1/items/${foreign.id}`],
    ['GET', MEMORIES],
  ])
    expect(await appender.status(...call)).toBe(403);
  expect((await person.send('POST', MEMORIES, { content: 'x' })).body.errors).toHaveProperty('library_uid');
});

test('promoting and demoting change the order, within bounds', async () => {
  const library_uid = await person.library('Ranked');
  const [first, second] = [
    await person.ok('POST', MEMORIES, { library_uid, content: 'otter one' }),
    await person.ok('POST', MEMORIES, { library_uid, content: 'otter two three' }),
  ];
  const best = async () => (await person.tool('search', { query: 'otter', library_uid })).results[0].item_uid;
  expect(await best()).toBe(first.id);
  await person.ok('POST', `${MEMORIES}/${second.id}/promote`);
  expect(await best()).toBe(second.id);
  await Promise.all(Array.from({ length: 9 }, () => person.ok('POST', `${MEMORIES}/${second.id}/demote`)));
  expect([await best(), (await person.ok('GET', `${MEMORIES}/${second.id}`)).boost]).toEqual([first.id, -3]);
});

test('consolidating loses no distinct text, tag or attribution, and merged ids still resolve', async () => {
  const library_uid = await person.library('Repeats');
  const token = await person.token({ allowed_libraries: [library_uid], scopes: ['write'] });
  const texts = [
    "Don't ship on Friday.",
    'dont  ship, on friday',
    'DON’T SHIP ON FRIDAY!',
    'Dose 1.5 mg',
    'Dose 15 mg',
    'Dose 1 5 mg',
    'It is -5',
    'It is 5',
    'Use C#',
    'Use C++',
    'Use C',
    '?',
    '!',
  ];
  const written = [];
  for (const [index, content] of texts.entries())
    written.push(
      await token
        .with({ 'x-client-name': `agent-${index}` })
        .ok('POST', MEMORIES, { content, tags: [`tag${index}`] }),
    );

  for (let run = 0; run < 2; run++) {
    const { job_id } = await token.ok('POST', '/api/v1/consolidate', { library_uid });
    expect((await token.send('GET', `/api/v1/jobs/${job_id}/events`)).text).toMatch(
      /event: start[^]*event: progress[^]*event: done/,
    );
  }
  const { data } = await token.ok('GET', MEMORIES);
  expect(data).toHaveLength(texts.length - 2);
  const everything = data
    .flatMap((memory) => [memory, ...memory.merged])
    .map(({ content, attribution }) => [content, attribution.client_name]);
  expect(everything.sort()).toEqual(
    written.map(({ content, attribution }) => [content, attribution.client_name]).sort(),
  );
  expect(await token.ok('GET', `${MEMORIES}/${written[2].id}`)).toMatchObject({
    id: written[0].id,
    tags: ['tag0', 'tag1', 'tag2'],
  });
  expect([await token.finds('tag2'), (await token.ok('GET', '/api/v1/stats')).item_count]).toEqual([
    [`memory:${written[0].id}`],
    data.length,
  ]);
});

test('a library that is shared with everyone is never the default', async () => {
  const { admin: operator } = await ownServer();
  const { uid: shared } = await operator.ok('POST', '/api/v1/libraries', { name: 'Commons', shared: true });
  const user = await operator.createPerson();
  const token = await user.token({ scopes: ['write'], all_libraries: true });
  expect((await token.callTool('remember', { content: 'Private' })).text).toContain('shared with everyone');
  const own = await user.library('Own');
  const written = [
    await token.tool('remember', { content: 'Private' }),
    await token.tool('remember', { content: 'Public', library_uid: 'Commons' }),
  ];
  expect(written.map(({ library_uid }) => library_uid)).toEqual([own, shared]);
});
