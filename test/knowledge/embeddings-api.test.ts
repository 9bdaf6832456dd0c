import { expect, test } from 'vitest';
import { allEmbedded } from '@/test/support/embedded';
import { API_KEY, embeddingsApi } from '@/test/support/embeddings-api';
import { HANDBOOK } from '@/test/support/handbook';
import { runCommand, waitFor } from '@/test/support/server';
import { ownServer, serverForTest } from '@/test/support/shared';

const statusOf = async (caller) => (await caller.tool('get_health')).search_by_meaning;

test('requests are what every such server takes, with the key and the prefixes', async () => {
  const api = await embeddingsApi();
  const { admin } = await ownServer({
    ...api.env,
    MNEMOSYNE_EMBEDDING_QUERY_PREFIX: 'query: ',
    MNEMOSYNE_EMBEDDING_DOCUMENT_PREFIX: 'passage: ',
  });
  const library_uid = await admin.library('Handbook', {
    ...HANDBOOK,
    long: 'Rivers flow down to the sea. '.repeat(2000),
  });
  await allEmbedded(admin);
  await admin.tool('remember', { library_uid, content: 'Clouds drift. '.repeat(3000) });
  expect([await admin.finds('vacation'), await admin.finds('flamingo')]).toEqual([['leave'], []]);

  expect([api.sent('vacation'), api.sent('annual')]).toEqual([
    ['query: vacation'],
    [`passage: leave\n${HANDBOOK.leave}`],
  ]);
  for (const { input, ...rest } of api.requests) {
    expect(rest).toEqual({
      path: '/v1/embeddings',
      key: `Bearer ${API_KEY}`,
      model: 'mock',
      encoding_format: 'float',
      at: rest.at,
    });
    expect(input.filter((text) => !/: \S/.test(text) || text.length > 600)).toEqual([]);
  }
  expect(Math.max(...api.requests.map(({ input }) => input.length))).toBe(32);
});

test.each([
  ['a 429', () => 429, 'answered 429'],
  ['a 500 that never passes', () => 500, 'answered 500'],
  ['a wrong key', () => 401, 'MNEMOSYNE_EMBEDDING_API_KEY'],
  ['a timeout', () => 'hang', 'in time'],
  ['too few vectors', (_, data) => data.slice(1), 'one vector for each'],
  [
    'a wrong length',
    (_, data) => data.map((each) => ({ ...each, embedding: each.embedding.slice(1) })),
    'length',
  ],
  ['no vectors', () => [{ index: 0, embedding: 'AAAA' }], 'not a list of vectors'],
])(
  '%s fails no search, ingest or memory, and all is embedded once it has passed',
  async (_name, fault, reason) => {
    const api = await embeddingsApi();
    const { admin, server } = await ownServer(api.env);
    const library_uid = await admin.library('Handbook', { leave: HANDBOOK.leave });
    await allEmbedded(admin);

    api.fault = fault;
    const degraded = {
      mode: 'keyword',
      note: expect.stringContaining(reason),
      results: [{ source_ref: 'leave' }],
    };
    expect(await admin.tool('search', { query: 'annual holidays' })).toMatchObject(degraded);
    expect(await waitFor('the health check to know', async () => (await statusOf(admin)).reason)).toContain(
      reason,
    );
    expect(await admin.ingest({ library_uid, source_ref: 'laptop', content: HANDBOOK.laptop })).toMatchObject(
      { status: 'completed' },
    );
    const { id } = await admin.tool('remember', { library_uid, content: 'The spare laptop is in the safe.' });
    expect(await admin.finds('laptop')).toHaveLength(2);
    expect((await admin.ok('GET', '/api/v1/stats')).unembedded_chunks).toBe(2);

    api.fault = undefined;
    await allEmbedded(admin);
    expect((await admin.finds('computer')).sort()).toEqual(['laptop', `memory:${id}`]);
    expect(server.output.stderr).toContain(reason);
    expect(server.output.stderr).not.toMatch(new RegExp(`${API_KEY}|laptop|annual`));
  },
);

test('after a 429, nothing is sent until the time that it names', async () => {
  const api = await embeddingsApi();
  const { admin } = await ownServer(api.env);
  await allEmbedded(admin);
  api.fault = (input) => (input.join().includes('annual') ? ((api.fault = undefined), 429) : undefined);
  await admin.library('Handbook', { leave: HANDBOOK.leave });
  await allEmbedded(admin);
  const refused = api.requests.findIndex(({ input }) => input.join().includes('annual'));
  expect(api.requests[refused + 1].at - api.requests[refused].at).toBeGreaterThanOrEqual(3000);
});

test('a text that always gets a 500 holds up no other, turns nothing off, and is still found by keyword', async () => {
  const api = await embeddingsApi();
  api.fault = (input) => (input.join().includes('Poison') ? 500 : undefined);
  const { admin } = await ownServer(api.env);
  await admin.library('Handbook', { ...HANDBOOK, ivy: 'Poison ivy grows by the gate.' });
  await allEmbedded(admin);
  expect(await admin.tool('search', { query: 'Poison ivy' })).toMatchObject({
    mode: 'keyword',
    results: [{ source_ref: 'ivy' }],
  });
  expect([await admin.finds('vacation'), await admin.finds('gate')]).toEqual([['leave'], ['ivy']]);
  expect(await statusOf(admin)).toEqual({ state: 'ready' });
});

test('a server starts while the API is down, and still knows what is embedded', async () => {
  const api = await embeddingsApi();
  const { admin, server } = await ownServer(api.env);
  await admin.library('Handbook', HANDBOOK);
  await allEmbedded(admin);
  await server.stop();
  api.fault = () => 503;
  await serverForTest(server.env);
  expect((await admin.tool('search', { query: 'canteen' })).note).toContain('answered 503');
  expect((await admin.ok('GET', '/api/v1/stats')).unembedded_chunks).toBe(0);
  api.fault = undefined;
  await allEmbedded(admin);
  expect(await admin.finds('vacation')).toEqual(['leave']);
});

test.each([
  ['MNEMOSYNE_EMBEDDINGS', 'on'],
  ['MNEMOSYNE_EMBEDDINGS', 'http://user:hunter2@127.0.0.1/v1'],
  ['MNEMOSYNE_EMBEDDINGS', 'http://127.0.0.1/v1/embeddings'],
  ['MNEMOSYNE_EMBEDDING_THREADS', '0'],
  ['MNEMOSYNE_EMBEDDING_API_KEY', 'hunter2\nhunter2'],
])('%s=%j is refused at the start', async (name, value) => {
  const { code, stderr } = await runCommand(['serve'], { [name]: value });
  expect([code, stderr.includes(name), stderr.includes('hunter2')]).toEqual([2, true, false]);
});
