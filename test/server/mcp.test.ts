import { beforeAll, describe, expect, test } from 'vitest';
import { connectMcp } from '@/test/support/mcp-client';
import { admin, newPerson, nobody } from '@/test/support/shared';

let owner, reader, uid;
const LONG = [
  '# Guide',
  ...Array.from(
    { length: 3 },
    (_, part) =>
      `## Part ${part}\n\n${'Filler words here. '.repeat(50)}needle${part} ${'More filler. '.repeat(50)}`,
  ),
].join('\n\n');

beforeAll(async () => {
  owner = await newPerson();
  uid = await owner.library('Docs', {
    guide: LONG,
    rare: 'The quokka eats leaves.',
    common: 'Leaves, leaves and more leaves fall.',
  });
  reader = await owner.token({ allowed_libraries: [uid] });
});

describe.each([
  ['initialize', false],
  ['2026-07-28', true],
])('the official client, by %s', (_name, modern) => {
  test('accepts every read tool against its output schema, with null and unknown arguments', async () => {
    const client = await connectMcp(reader, { modern });
    const { chunk_uid } = (await reader.tool('search', { query: 'quokka' })).results[0];
    const { tools } = await client.listTools();
    expect(tools.map(({ name }) => name)).toEqual([
      'search',
      'fetch',
      'get_chunk',
      'list_libraries',
      'list_collections',
      'list_items',
      'get_health',
      'get_session_identity',
    ]);
    for (const { name, annotations, outputSchema } of tools) {
      expect([annotations.readOnlyHint, outputSchema.type]).toEqual([true, 'object']);
      const result = await client.callTool({
        name,
        arguments: { query: 'quokka', chunk_uid, id: chunk_uid, limit: null, library_uid: null, surplus: 1 },
      });
      expect(JSON.parse(result.content[0].text)).toEqual(result.structuredContent);
    }
  });

  test('is offered only allowed tools, and gets -32004 for the rest', async () => {
    const limited = await owner.token({ allowed_libraries: [uid], allowed_tools: ['list_libraries'] });
    const client = await connectMcp(limited, { modern });
    const listed = await client.listTools();
    expect(listed.tools.map(({ name }) => name)).toEqual(['list_libraries']);
    expect(listed.cacheScope).toBe(modern ? 'private' : undefined);
    await expect(client.callTool({ name: 'search', arguments: { query: 'x' } })).rejects.toMatchObject({
      code: -32004,
    });
    expect((await limited.callTool('search')).status).toBe(200);
    expect(await limited.status('POST', '/api/v1/search', { query: 'x' })).toBe(403);
  });
});

test.each(['2025-03-26', '2025-06-18', '2025-11-25'])(
  'revision %s initialises and pings, with no session',
  async (protocolVersion) => {
    const params = { protocolVersion, capabilities: {}, clientInfo: { name: 'old', version: '1' } };
    const { body, headers } = await reader.send('POST', '/mcp', {
      jsonrpc: '2.0',
      id: 1,
      method: 'initialize',
      params,
    });
    expect([body.result.protocolVersion, headers.get('mcp-session-id')]).toEqual([protocolVersion, null]);
    expect(
      (
        await reader
          .with({ 'mcp-protocol-version': protocolVersion })
          .ok('POST', '/mcp', { jsonrpc: '2.0', id: 2, method: 'ping' })
      ).result,
    ).toEqual({});
  },
);

test.each(['*/*', 'application/json', 'application/json, text/event-stream', ''])(
  'it answers in JSON for Accept "%s"',
  async (accept) => {
    expect((await reader.with({ accept }).tool('get_health')).status).toBe('ok');
  },
);

test.each(['GET', 'DELETE', 'POST'])('%s without a credential is 401', async (method) => {
  expect(await nobody.status(method, '/mcp/')).toBe(401);
});

test('GET and DELETE are 405, and a foreign origin is 403', async () => {
  expect([await reader.status('GET', '/mcp/'), await reader.status('DELETE', '/mcp/')]).toEqual([405, 405]);
  expect(await reader.with({ origin: 'https://evil.example' }).mcpStatus()).toBe(403);
  expect(await reader.with({ origin: 'https://app.example' }).mcpStatus()).toBe(200);
});

test('mistakes are answered in words that a model can act on', async () => {
  expect((await reader.callTool('search', { query: 'x', limit: 101 })).body.result).toMatchObject({
    isError: true,
    content: [{ text: expect.stringMatching(/limit/) }],
  });
  expect((await reader.callTool('constructor')).body.error.code).toBe(-32602);
  expect((await reader.send('POST', '/mcp/', '{')).body.error.code).toBe(-32700);
});

test('a rare word outranks a repeated common one, and REST gives the same as MCP', async () => {
  expect(await reader.finds('quokka leaves')).toEqual(['rare', 'common']);
  expect(await reader.ok('POST', '/api/v1/search', { query: 'leaf leaves' })).toEqual(
    await reader.tool('search', { query: 'leaf leaves' }),
  );
});

test('the preview surrounds the match, and neighbours lead through the document', async () => {
  const [hit] = (await reader.tool('search', { query: 'needle1' })).results;
  expect(hit).toMatchObject({ heading: 'Guide > Part 1', text_preview: expect.stringContaining('needle1') });
  expect(Math.abs(hit.text_preview.length - 500)).toBeLessThan(40);
  const chunk = await reader.tool('get_chunk', { chunk_uid: hit.chunk_uid });
  expect((await reader.tool('get_chunk', { chunk_uid: chunk.previous_chunk_uid })).text).toContain('needle0');
  expect(await reader.tool('get_chunk', { chunk_uid: chunk.next_chunk_uid })).toMatchObject({
    text: expect.stringContaining('needle2'),
    next_chunk_uid: null,
  });
});

test('titles are searched, and filters and paging narrow', async () => {
  const { library_uid } = await owner.ok('POST', '/library/api/workspaces/', {
    workspace_id: 'typed',
    name: 'Typed',
    library_type: 'fiction',
  });
  await owner.ingest({
    library_uid,
    source_ref: 'tale',
    title: 'Wombat',
    content: 'It hid in the leaves.',
    collection: 'Tales',
  });
  const [collection] = (await owner.tool('list_collections')).collections;
  expect(collection).toMatchObject({ name: 'Tales', item_count: 1 });
  expect(await owner.finds('wombat')).toEqual(['tale']);
  for (const filter of [{ library_uid }, { library_type: 'fiction' }, { collection_uid: collection.uid }])
    expect(await owner.finds('leaves', filter)).toEqual(['tale']);
  const first = await reader.tool('list_items', { limit: 2 });
  const second = await reader.tool('list_items', { limit: 2, cursor: first.next_cursor });
  expect([...first.items, ...second.items].map((item) => item.source_ref)).toEqual([
    'common',
    'rare',
    'guide',
  ]);
});

test('scores do not change with what other libraries hold', async () => {
  const before = await reader.tool('search', { query: 'quokka' });
  await owner.library('Elsewhere', { a: 'quokka quokka', b: 'quokka again' });
  expect(await reader.tool('search', { query: 'quokka' })).toEqual(before);
});

test.each([
  [
    'a batch',
    [
      ping(1),
      ping(1),
      { jsonrpc: '2.0', method: 'notifications/cancelled', params: { requestId: 1 } },
      ping('b'),
    ],
    {},
    200,
    [{ id: 1 }, { id: 1 }, { id: 'b' }],
  ],
  ['a batch of one', [ping(1)], {}, 200, [{ id: 1, result: {} }]],
  ['a batch of 101', Array(101).fill(ping(1)), {}, 400, { error: { code: -32600 } }],
  [
    'initialize in a batch',
    [ping(1), { ...ping(2), method: 'initialize' }],
    {},
    400,
    { error: { code: -32600 } },
  ],
  [
    'an unknown revision',
    ping(1),
    { 'mcp-protocol-version': '2020-01-01' },
    400,
    { error: { message: expect.stringContaining('2025-03-26') } },
  ],
  ['a response', { jsonrpc: '2.0', id: 1, result: {} }, {}, 202, undefined],
])('the initialize revisions answer %s', async (_name, message, headers, status, body) => {
  expect(await admin.with(headers).send('POST', '/mcp/', message)).toMatchObject({ status, body });
});

function ping(id) {
  return { jsonrpc: '2.0', id, method: 'ping' };
}

test('a method that is refused names POST alone as allowed', async () => {
  for (const method of ['GET', 'OPTIONS'])
    expect((await admin.send(method, '/mcp')).headers.get('allow')).toBe('POST');
});

describe('a tool call in revision 2026-07-28', () => {
  async function send(headers, params = {}, revision = '2026-07-28') {
    const sent = {
      'mcp-protocol-version': revision,
      'mcp-method': 'tools/call',
      'mcp-name': 'search',
      ...headers,
    };
    const { status, body } = await reader
      .with(Object.fromEntries(Object.entries(sent).filter(([, value]) => value !== undefined)))
      .send('POST', '/mcp', {
        jsonrpc: '2.0',
        id: 7,
        method: 'tools/call',
        params: {
          name: 'search',
          arguments: { query: 'quokka' },
          _meta: {
            'io.modelcontextprotocol/protocolVersion': revision,
            'io.modelcontextprotocol/clientCapabilities': {},
          },
          ...params,
        },
      });
    return { status, body };
  }

  // A name in Base64 means the same, and takes the call through the SDK's own handler.
  test.each([
    ['a result', {}, 'result'],
    ['an error', { arguments: 7 }, 'error'],
  ])("gives %s just as the SDK's handler does", async (_, params, member) => {
    const direct = await send({}, params);
    expect(direct.body).toHaveProperty(member);
    expect(direct).toEqual(await send({ 'mcp-name': `=?base64?${btoa('search')}?=` }, params));
  });

  test.each([
    ['names another tool', { 'mcp-name': 'fetch' }],
    ['names no tool', { 'mcp-name': undefined }],
    ['names another method', { 'mcp-method': 'tools/list' }],
    ['names no method', { 'mcp-method': undefined }],
    ['names no revision', { 'mcp-protocol-version': undefined }],
    ['names a revision that is yet to come', {}, '2099-01-01'],
  ])('is refused if its header %s', async (_, headers, revision = undefined) => {
    expect(await send(headers, {}, revision)).toMatchObject({ status: 400, body: { id: 7, error: {} } });
  });
});
