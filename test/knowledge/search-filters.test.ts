import { beforeAll, describe, expect, test } from 'vitest';
import { connectMcp } from '@/test/support/mcp-client';
import { inspect, newPerson } from '@/test/support/shared';

let person, library_uid, early, tagged;
const search = (query, fields = {}) =>
  person.ok('POST', '/api/v1/search', { query, mode: 'keyword', ...fields });
const found = async (query, fields) =>
  (await search(query, fields)).results.map((hit) => hit.source_ref).sort();

beforeAll(async () => {
  person = await newPerson();
  library_uid = await person.library('Wiki', {
    'wiki/hr/leave': 'Annual\n  LEAVE is booked by the end of May. It isn’t carried over.',
    'wiki/hr-old/leave': 'Leave, annual or sick, was booked on paper.',
    'wiki\\hr\\cafe\u0301\\menu': 'Leave your tray. Semiannual leaves: to be or not to be.',
    chinese: '我们使用数据\n库保存文档',
    pipes: 'Cut the 5" pipe **very** _first_.',
    long: `${'Annual reports leave traces. '.repeat(40)}The spring shutdown counts too. ${'The shutdown in spring. '.repeat(30)}`,
  });
  await person.upload(library_uid, 'loud.md', Array(40).fill('# Leave\n\nleave leave annual').join('\n\n'));
  early = (await person.tool('list_items')).items[0].updated_at;
  tagged = `memory:${(await person.tool('remember', { content: 'Ask about leave', tags: ['HR', 'to do'] })).id}`;
  await person.tool('remember', { content: 'Do not leave yet', tags: ['HR'] });
});

describe('filters', () => {
  test('apply before ranking, so a narrow one still fills its page, with the same scores', async () => {
    const [all, narrow] = [
      await search('leave', { limit: 100 }),
      await search('leave', { kind: 'memory', limit: 2 }),
    ];
    expect(all.results.slice(0, 20).map((hit) => hit.source_ref)).toEqual(Array(20).fill('loud.md'));
    expect(narrow.results).toHaveLength(2);
    expect(narrow.results).toEqual(all.results.filter((hit) => hit.source_ref.startsWith('memory:')));
  });

  test.each([
    ['wiki/hr/', ['wiki/hr/leave', 'wiki\\hr\\cafe\u0301\\menu']],
    ['./wiki/hr', ['wiki/hr/leave', 'wiki\\hr\\cafe\u0301\\menu']],
    ['wiki/hr/café', ['wiki\\hr\\cafe\u0301\\menu']],
    ['wiki/hr-old/leave', ['wiki/hr-old/leave']],
    ['wiki/h', []],
    ['hr/', []],
  ])('source_prefix %s is a whole folder', async (source_prefix, expected) => {
    expect(await found('leave', { source_prefix })).toEqual(expected);
  });

  test('tags must all be there, in any case, and a word of the text is no tag', async () => {
    expect(await found('leave', { tags: ['hr', 'To do'] })).toEqual([tagged]);
    expect(await found('leave', { tags: ['HR'] })).toHaveLength(2);
    for (const fields of [{ tags: ['leave'] }, { tags: ['HR'], kind: 'document' }])
      expect(await found('leave', fields)).toEqual([]);
  });

  test('dates and instants bound the last change', async () => {
    const count = async (fields) => (await found('leave', { limit: 100, ...fields })).length;
    const elsewhere = new Date(Date.parse(early) + 2 * 3_600_000).toISOString().replace('Z', '+02:00');
    expect([
      await count({ updated_after: early }),
      await count({ updated_after: elsewhere }),
      await count({ updated_before: early }),
      await count({ updated_after: '2020-01-01', updated_before: '2999-01-01' }),
      await count({ updated_before: '2020-01-01' }),
    ]).toEqual([2, 2, 4, 46, 0]);
  });

  test.each([
    ['updated_after', 'yesterday'],
    ['updated_after', '2026-02-30'],
    ['updated_before', '31/01/2026'],
    ['updated_before', '2026-01-31T12:00:00'],
    ['kind', 'file'],
    ['mode', 'fuzzy'],
  ])('a bad %s, %s, is refused by name over REST and MCP', async (field, value) => {
    const { status, body } = await person.send('POST', '/api/v1/search', { query: 'leave', [field]: value });
    expect([status, Object.keys(body.errors)]).toEqual([400, [field]]);
    const { result } = (await person.callTool('search', { query: 'leave', [field]: value })).body;
    expect(result).toMatchObject({ isError: true, content: [{ text: expect.stringContaining(field) }] });
  });

  test("a collection's filter holds after its library is merged into one with a namesake", async () => {
    const owner = await newPerson();
    const uids = [await owner.library('A'), await owner.library('B'), await owner.library('C')];
    for (const uid of uids)
      await owner.ingest({ library_uid: uid, collection: 'Fruit', source_ref: uid, content: 'fig' });
    await owner.ingest({ library_uid: uids[0], source_ref: 'loose', content: 'fig' });
    await owner.ingest({
      library_uid: uids[0],
      source_ref: uids[0],
      content: 'fig, sent again with no collection',
    });
    await owner.ok('POST', `/api/v1/libraries/${uids[0]}/merge`, { into: uids[1] });
    const [{ uid }] = await inspect('SELECT uid FROM collection WHERE library_uid = $1', [uids[1]]);
    expect((await owner.finds('fig', { collection_uid: uid })).sort()).toEqual(uids.slice(0, 2));
  });
});

describe('a quoted phrase', () => {
  test.each([
    ['"annual leave"', ['wiki/hr/leave']],
    ['“Annual   leave” booked', ['wiki/hr/leave']],
    ['"annual leave" "end of may"', ['wiki/hr/leave']],
    [`"isn't carried"`, ['wiki/hr/leave']],
    ['"to be or not to be"', ['wiki\\hr\\cafe\u0301\\menu']],
    ['"pipe very first"', ['pipes']],
    ['"数据库保存"', ['chinese']],
  ])('%s matches as written, but for case and spacing', async (query, expected) => {
    expect([await found(query), (await search(query)).note]).toEqual([expected, undefined]);
  });

  test('is what the preview shows', async () => {
    expect((await search('"spring shutdown"')).results[0].text_preview).toContain('spring shutdown counts');
  });

  test('that nothing has is searched as words, and the answer says so to the real client', async () => {
    const client = await connectMcp(await person.token({ all_libraries: true }));
    const { structuredContent } = await client.callTool({
      name: 'search',
      arguments: { query: '"tray paper"', mode: 'keyword' },
    });
    await client.close();
    expect(structuredContent).toMatchObject({
      mode: 'keyword',
      note: expect.stringContaining('has the quoted phrase as written'),
    });
    expect(structuredContent.results).toHaveLength(2);
  });

  test.each(['"pipe', 'pipe"', '"" pipe', '5" pipe or 6" tube', '"(*" pipe'])(
    '%s has none, and is searched as words',
    async (query) => {
      expect([await found(query), (await search(query, { mode: 'keyword' })).note]).toEqual([
        ['pipes'],
        undefined,
      ]);
    },
  );
});

test('a query of stop words alone gets a note', async () => {
  expect(await search('what is it')).toEqual({
    results: [],
    mode: 'keyword',
    note: expect.stringContaining('no word'),
  });
});

test.each([
  [{ source_prefix: 'Wiki' }, 'whole names'],
  [{ tags: ['HR'], kind: 'document' }, 'Only memories have tags'],
  [{ updated_after: '2026-02-01', updated_before: '2026-01-01' }, 'not earlier'],
])('when %j leaves nothing, the note says why it may have', async (fields, reason) => {
  expect(await search('leave', fields)).toMatchObject({ results: [], note: expect.stringContaining(reason) });
});
