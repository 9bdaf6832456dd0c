import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, test } from 'vitest';
import { TOOL_NAMES } from '@/lib/access/rights/tools';
import { connectMcp } from '@/test/support/mcp-client';
import { admin, newPerson } from '@/test/support/shared';

let owner, stranger, uid;
const workspace = `ws-${randomUUID()}`;

beforeAll(async () => {
  [owner, stranger] = [await newPerson(), await newPerson()];
  uid = await owner.library('Handbook', { a: 'quokka one', b: 'quokka two' });
  await owner.workspace(workspace, { c: 'quokka three' });
});

async function complaint(caller, name, args) {
  const { result } = (await caller.callTool(name, args)).body;
  expect(result.isError).toBe(true);
  return JSON.parse(result.content[0].text).detail;
}

test('every tool advertises plain types only', async () => {
  const KEYWORDS = ['type', 'description', 'enum', 'minimum', 'maximum', 'items', 'properties', 'required'];
  const TYPES = ['string', 'integer', 'number', 'boolean', 'array', 'object'];
  function check(schema, path, isResult) {
    expect(KEYWORDS, path).toEqual(expect.arrayContaining(Object.keys(schema)));
    if (isResult && !schema.type) expect(schema.description, path).toMatch(/ or null\.$/);
    else expect(TYPES, path).toContain(schema.type);
    if (schema.type === 'array') check(schema.items, `${path}[]`, isResult);
    for (const [name, inner] of Object.entries(schema.properties ?? {}))
      check(inner, `${path}.${name}`, isResult);
  }
  const { tools } = (await admin.ok('POST', '/mcp', { jsonrpc: '2.0', id: 1, method: 'tools/list' })).result;
  expect(tools.map(({ name }) => name)).toEqual(TOOL_NAMES);
  for (const { name, inputSchema, outputSchema } of tools) {
    check(inputSchema, name, false);
    check(outputSchema, `${name}'s result`, true);
    expect(inputSchema.properties).toBeDefined();
  }
  expect(tools[0].inputSchema).toMatchObject({
    required: ['query'],
    properties: {
      limit: { type: 'integer', minimum: 1, maximum: 100 },
      kind: { enum: ['document', 'memory'] },
    },
  });
});

test('the official client accepts what the write tools give, nulls included', async () => {
  const client = await connectMcp(owner);
  await client.listTools();
  const call = async (name, args) => (await client.callTool({ name, arguments: args })).structuredContent;
  const { id } = await call('remember', { library_uid: uid, content: 'Passing', source: null });
  expect(await call('update_memory', { id, tags: ['x'] })).toMatchObject({ source: null, tags: ['x'] });
  expect(await call('forget', { id })).toMatchObject({ id });
});

describe('values', () => {
  test('are read by their declared type, and text stays text', async () => {
    expect(await owner.finds('quokka', { limit: '2' })).toHaveLength(2);
    const sent = {
      library_uid: uid,
      content: '{"a":1}',
      source: '5',
      tags: '["x","y"]',
      metadata: '{"n":"5","e":""}',
    };
    expect(await owner.tool('remember', sent)).toMatchObject({
      ...sent,
      tags: ['x', 'y'],
      metadata: { n: '5', e: '' },
    });
    expect((await owner.tool('remember', { library_uid: uid, content: 'null' })).content).toBe('null');
    expect(await owner.finds('null')).toHaveLength(1);
  });

  test.each([
    ['search', { query: 'x', limit: '101' }, 'limit'],
    ['search', { query: 'x', limit: '2.5' }, 'limit'],
    ['search', { query: 'x', limit: 'five' }, 'limit'],
    ['search', { query: 'x', limit: 'true' }, 'limit'],
    ['search', { query: 'x'.repeat(2001) }, 'query'],
    ['search', { query: null }, 'query'],
    ['remember', { content: ' ' }, 'content'],
    ['remember', { content: 'x', tags: '["a"' }, 'tags'],
    ['remember', { content: 'x', tags: '["a"," "]' }, 'tags'],
    ['remember', { content: 'x', metadata: '[1]' }, 'metadata'],
    ['remember', { content: 'x', metadata: `${'{"a":'.repeat(100)}1${'}'.repeat(100)}` }, 'metadata'],
  ])('are still validated: %s case %#', async (name, args, field) => {
    expect(await complaint(owner, name, { library_uid: uid, ...args })).toMatch(new RegExp(`^${field}: `));
  });

  test.each(['', 'null', null])(
    '%j for every optional argument of every read tool means absent',
    async (filler) => {
      const { tools } = await (await connectMcp(await owner.token({ all_libraries: true }))).listTools();
      for (const { name, inputSchema } of tools.filter(({ name }) => /^(search|list_)/.test(name))) {
        const filled = Object.fromEntries(
          Object.keys(inputSchema.properties).map((field) => [field, filler]),
        );
        expect(await owner.tool(name, { ...filled, query: 'quokka' })).toEqual(
          await owner.tool(name, { query: 'quokka' }),
        );
      }
    },
  );

  test('params may be null, and arguments may be JSON text', async () => {
    const ask = async (method, params) =>
      (await owner.ok('POST', '/mcp', { jsonrpc: '2.0', id: 1, method, params })).result;
    expect((await ask('tools/list', null)).tools).toHaveLength(TOOL_NAMES.length);
    expect(await ask('ping', null)).toEqual({});
    expect(
      await owner.status('POST', '/mcp', {
        jsonrpc: '2.0',
        method: 'notifications/initialized',
        params: null,
      }),
    ).toBe(202);
    expect((await ask('tools/call', { name: 'get_health', arguments: '' })).structuredContent.status).toBe(
      'ok',
    );
    const found = await ask('tools/call', { name: 'search', arguments: '{"query":"quokka","limit":1}' });
    expect(found.structuredContent.results).toHaveLength(1);
  });

  test('over REST are as strict as ever, and a name finds nothing there', async () => {
    for (const fields of [{ limit: '5' }, { mode: '' }, { tags: '["a"]' }])
      expect(await owner.status('POST', '/api/v1/search', { query: 'quokka', ...fields })).toBe(400);
    expect(
      (await owner.ok('POST', '/api/v1/search', { query: 'quokka', library_uid: 'Handbook' })).results,
    ).toEqual([]);
  });
});

describe('update_memory', () => {
  const stored = { content: 'Kept', node_type: 'fact', tags: ['a'], source: 'chat', metadata: { k: 1 } };
  const remember = async () => (await owner.tool('remember', { library_uid: uid, ...stored })).id;

  test.each([[''], ['null'], [null], [[]], [{}], ['[]'], ['{}']])(
    'erases nothing for the filler %j',
    async (filler) => {
      const text = typeof filler === 'string' && /[[{]/.test(filler) ? '' : filler;
      const filled = {
        content: text,
        node_type: text,
        source: text,
        tags: filler,
        metadata: filler,
        clear: filler,
      };
      expect(await owner.tool('update_memory', { id: await remember(), ...filled })).toMatchObject(stored);
    },
  );

  test('with nothing to change rewrites nothing, and names an argument that it ignored', async () => {
    const id = await remember();
    const before = await owner.ok('GET', `/api/v1/memories/${id}`);
    expect(await owner.tool('update_memory', { id, tags: [''], text: 'Misnamed' })).toEqual({
      ...before,
      note: expect.stringMatching(/ignored: text\. .*content/),
    });
    expect((await owner.tool('search', { query: 'quokka', library: 'Handbook' })).note).toMatch(
      /ignored: library\. .*library_uid/,
    );
  });

  test("takes the id of the memory's search hit, as forget does, and never a document's", async () => {
    const { id } = await owner.tool('remember', { library_uid: uid, content: 'Tamarind' });
    const hit = async (query) => (await owner.tool('search', { query })).results[0].id;
    expect(await complaint(stranger, 'forget', { id: await hit('tamarind') })).toMatch(/No such memory/);
    expect(await owner.tool('update_memory', { id: await hit('tamarind'), content: 'Sumac' })).toMatchObject({
      id,
      content: 'Sumac',
    });
    expect(await owner.tool('forget', { id: await hit('sumac') })).toMatchObject({ id });
    expect(await complaint(owner, 'forget', { id: await hit('quokka') })).toMatch(/No such memory/);
  });

  test('empties the fields that clear names, and only those', async () => {
    const id = await remember();
    expect(await owner.tool('update_memory', { id, clear: ['tags'], tags: [] })).toMatchObject({
      ...stored,
      tags: [],
    });
    await owner.tool('update_memory', { id, clear: '["source","metadata","node_type"]' });
    const { content, node_type, source, metadata } = await owner.ok('GET', `/api/v1/memories/${id}`);
    expect([content, node_type, source, metadata]).toEqual(['Kept', 'note', null, {}]);
    expect(await complaint(owner, 'update_memory', { id, clear: ['content'] })).toMatch(/^clear: .*"tags"/);
    expect(await complaint(owner, 'update_memory', { id, clear: ['tags'], tags: ['b'] })).toMatch(
      /set it or clear it/,
    );
  });

  test('over REST still takes an empty value as the new one', async () => {
    const path = `/api/v1/memories/${await remember()}`;
    expect(await owner.ok('PUT', path, { tags: [], source: '' })).toMatchObject({ tags: [], source: '' });
  });
});

describe('names', () => {
  test("a library's name and a workspace id serve as library_uid in every tool", async () => {
    expect((await owner.finds('quokka', { library_uid: ' handbook' })).sort()).toEqual(['a', 'b']);
    expect(await (await owner.team([workspace])).finds('quokka', { library_uid: workspace })).toEqual(['c']);
    expect((await owner.tool('list_items', { library_uid: workspace })).items).toHaveLength(1);
    expect((await owner.tool('remember', { library_uid: 'Handbook', content: 'Named' })).library_uid).toBe(
      uid,
    );
    const shaped = randomUUID();
    await owner.workspace(shaped, { d: 'wallaby' });
    expect(await owner.finds('wallaby quokka', { library_uid: shaped })).toEqual(['d']);
  });

  test('an ambiguous name gives the uids to choose from, and the exact spelling wins', async () => {
    const person = await newPerson();
    const uids = [
      await person.library('Notes', { upper: 'quokka' }),
      await person.library('notes', { lower: 'quokka' }),
    ];
    expect(await person.finds('quokka', { library_uid: 'notes' })).toEqual(['lower']);
    const detail = await complaint(person, 'search', { query: 'quokka', library_uid: 'NOTES' });
    for (const expected of ['More than one library', ...uids]) expect(detail).toContain(expected);
  });

  test("a name outside the credential's libraries is answered as one that nobody has", async () => {
    const theirs = await stranger.library('Secret plans');
    await stranger.ingest({ library_uid: theirs, content: 'quokka', collection: 'Mergers' });
    const reader = await owner.token({ allowed_libraries: [uid] });
    const ask = (args) => complaint(reader, 'search', { query: 'quokka', ...args });
    const unknown = await ask({ library_uid: 'Nowhere' });
    expect(unknown).toBe(
      `library_uid: No library that you can use here goes by this name. Use one of these uids: ${uid} ("Handbook"). If you mean no particular one, leave this out.`,
    );
    for (const library_uid of ['Secret plans', workspace]) expect(await ask({ library_uid })).toBe(unknown);
    expect(await ask({ collection_uid: 'Mergers' })).toBe(await ask({ collection_uid: 'Nowhere' }));
    for (const field of ['library_uid', 'collection_uid'])
      for (const value of [theirs, randomUUID()])
        expect(await reader.finds('quokka', { [field]: value })).toEqual([]);
  });

  test('a credential that may not list libraries is not told their names', async () => {
    const limited = await owner.token({ allowed_libraries: [uid], allowed_tools: ['search'] });
    const detail = await complaint(limited, 'search', { query: 'x', library_uid: 'Nowhere' });
    expect([detail.includes('Handbook'), detail.includes(uid)]).toEqual([false, false]);
  });

  test('a name never sends a memory to a grant that the user has not accepted', async () => {
    const person = await newPerson();
    await stranger.grant(await stranger.library('Diary'), person, 'manager');
    expect(await complaint(person, 'remember', { library_uid: 'Diary', content: 'x' })).toMatch(/No library/);
    const own = await person.library('Diary');
    expect((await person.tool('remember', { library_uid: 'Diary', content: 'x' })).library_uid).toBe(own);
  });

  test("a collection's name is resolved within the library, if one is given", async () => {
    const person = await newPerson();
    for (const [library, collection] of [
      ['One', 'Tales'],
      ['Two', 'Tales'],
      ['Three', 'Bücher'],
    ])
      await person.ingest({
        library_uid: await person.library(library),
        source_ref: library,
        content: 'quokka',
        collection,
      });
    expect(await person.finds('quokka', { collection_uid: 'BÜCHER' })).toEqual(['Three']);
    expect(await person.finds('quokka', { library_uid: 'Two', collection_uid: 'Tales' })).toEqual(['Two']);
    expect((await person.tool('list_items', { collection_uid: 'Bücher' })).items).toHaveLength(1);
    const [tales] = (await person.tool('list_collections', { library_uid: 'One' })).collections;
    expect(await complaint(person, 'list_items', { collection_uid: 'Tales' })).toMatch(
      new RegExp(`More than one.*${tales.uid}`),
    );
    expect(await complaint(person, 'list_items', { collection_uid: 'Fables' })).toMatch(
      /No collection.*"Bücher"/,
    );
  });
});
