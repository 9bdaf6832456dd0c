import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, test } from 'vitest';
import { connectMcp } from '@/test/support/mcp-client';
import { pdf } from '@/test/support/sample-files';
import { waitFor } from '@/test/support/server';
import { inspect, newPerson } from '@/test/support/shared';

const [BUDGET, SEARCH_BUDGET] = [40_000, 64_000];
const bytes = (result) => Buffer.byteLength(JSON.stringify(result));
const PARTS = Array.from(
  { length: 120 },
  (_, part) => `## Part ${part}\n\nmark${part}x ${'Filler "words" 数据. '.repeat(50).trim()}`,
);
const SHORT = '# Leave\n\nTwenty days.\n\n## Carrying over\n\nFive quokka days.';

let owner, reader, uid;
const hitFor = async (query) => (await reader.tool('search', { query })).results[0];

beforeAll(async () => {
  owner = await newPerson();
  uid = await owner.library('Docs', { 'long.md': PARTS.join('\n\n'), 'short.md': SHORT });
  reader = await owner.token({ allowed_libraries: [uid] });
});

describe('fetch', () => {
  test("gives a whole document for a hit's id or the item's uid", async () => {
    const hit = await hitFor('quokka');
    const page = `${owner.url}/libraries/${uid}/items/${hit.item_uid}`;
    expect(hit).toMatchObject({ title: hit.item_title, url: `${page}?passage=${hit.chunk_uid}` });
    const metadata = {
      item_uid: hit.item_uid,
      library_uid: uid,
      kind: 'document',
      source_ref: 'short.md',
      updated_at: expect.any(String),
      complete: true,
    };
    expect(await reader.tool('fetch', { id: hit.id })).toEqual({
      id: hit.id,
      title: hit.title,
      text: SHORT,
      url: hit.url,
      metadata: { ...metadata, heading: 'Leave > Carrying over' },
    });
    expect(await reader.tool('fetch', { id: hit.item_uid })).toEqual({
      id: hit.item_uid,
      title: hit.title,
      text: SHORT,
      url: page,
      metadata,
    });
  });

  test.each(['mark0x', 'mark61x', 'mark119x'])(
    'leads from %s through a long document, with no gap and no overlap',
    async (word) => {
      const around = await reader.tool('fetch', { id: (await hitFor(word)).id });
      expect([around.text.includes(word), around.metadata.complete]).toEqual([true, false]);
      const parts = [around];
      while (parts[0].metadata.previous_id)
        parts.unshift(await reader.tool('fetch', { id: parts[0].metadata.previous_id }));
      while (parts.at(-1).metadata.next_id)
        parts.push(await reader.tool('fetch', { id: parts.at(-1).metadata.next_id }));
      expect(parts.map(({ text }) => text).join('\n\n')).toBe(PARTS.join('\n\n'));
      expect(Math.max(...parts.map(bytes))).toBeLessThanOrEqual(BUDGET);
      expect(parts.length).toBeLessThan(8);
    },
  );

  test('gives both sides of a hit, and the start of an item', async () => {
    const hit = await hitFor('mark61x');
    expect((await reader.tool('fetch', { id: hit.id })).text).toMatch(/mark52x.*mark70x/s);
    expect((await reader.tool('fetch', { id: hit.item_uid })).text).toMatch(/^## Part 0\n/);
  });

  test('reads a memory, and marks pages', async () => {
    const { id } = await owner.tool('remember', { library_uid: uid, content: 'Tea at four.' });
    expect(await reader.tool('fetch', { id })).toMatchObject({
      text: 'Tea at four.',
      metadata: { kind: 'memory' },
    });
    const { item_uid } = await owner.upload(uid, 'two.pdf', pdf(['First words', 'Second words']));
    expect((await reader.tool('fetch', { id: item_uid })).text).toBe(
      '[Page 1]\nFirst words\n\n[Page 2]\nSecond words',
    );
  });

  test("answers someone else's id as an unknown one, and needs its own place among allowed tools", async () => {
    const hit = await hitFor('mark61x');
    const stranger = await newPerson();
    const answers = new Set();
    for (const id of [
      hit.id,
      hit.item_uid,
      `after:${hit.id}`,
      `before:${hit.id}`,
      randomUUID(),
      'after:',
      '',
    ]) {
      const { code, detail } = JSON.parse(
        (await stranger.callTool('fetch', { id })).body.result.content[0].text,
      );
      answers.add(`${code} ${detail}`);
    }
    expect([...answers]).toEqual([expect.stringMatching(/^NOT_FOUND .*search again/)]);
    const limited = await owner.token({ allowed_libraries: [uid], allowed_tools: ['search', 'get_chunk'] });
    expect((await limited.callTool('fetch', { id: hit.id })).body.error.code).toBe(-32004);
  });
});

describe('the size budget', () => {
  async function allPages(caller, tool, key, args = {}) {
    const pages = [await caller.tool(tool, args)];
    while (pages.at(-1).next_cursor)
      pages.push(await caller.tool(tool, { ...args, cursor: pages.at(-1).next_cursor }));
    expect(pages.length).toBeGreaterThan(1);
    expect(Math.max(...pages.map(bytes))).toBeLessThanOrEqual(BUDGET);
    return pages.flatMap((page) => page[key]);
  }

  test('ends pages of items and collections with a cursor that loses nothing, and leaves REST alone', async () => {
    const library_uid = await owner.library('Wordy');
    const jobs = [];
    for (let index = 0; index < 80; index++)
      jobs.push(
        await owner.ok('POST', '/library/api/ingest/', {
          library_uid,
          content: 'x',
          title: `${index} ${'题'.repeat(190)}`,
          collection: `${index} ${'组'.repeat(190)}`,
        }),
      );
    for (const job of jobs) await owner.settled(job);
    for (const key of ['items', 'collections']) {
      const { data } = await owner.ok('GET', `/api/v1/${key}?library_uid=${library_uid}&limit=1000`);
      expect(data).toHaveLength(80);
      expect(await allPages(owner, `list_${key}`, key, { library_uid, limit: 1000 })).toEqual(data);
    }
  });

  test('ends a page of libraries with a cursor', async () => {
    const person = await newPerson();
    const uids = [];
    for (let index = 0; index < 30; index++)
      uids.push(
        (await person.ok('POST', '/api/v1/libraries', { name: `L${index}`, description: '库'.repeat(1000) }))
          .uid,
      );
    expect((await allPages(person, 'list_libraries', 'libraries')).map((library) => library.uid)).toEqual(
      uids.sort(),
    );
  });

  test('shortens previews so that a hundred search results still come', async () => {
    const { results, note, ...rest } = await reader.tool('search', { query: 'filler', limit: 100 });
    expect([results.length, note]).toEqual([100, expect.stringMatching(/previews were shortened/)]);
    expect(bytes({ results, note, ...rest })).toBeLessThanOrEqual(SEARCH_BUDGET);
  });

  test('keeps the best search results, says so, and records only those as retrieved', async () => {
    const person = await newPerson();
    const documents = Array.from({ length: 30 }, (_, index) => [`${index} ${'题'.repeat(400)}`, 'medlar']);
    const token = await person.token({
      allowed_libraries: [await person.library('Wordy', Object.fromEntries(documents))],
    });
    const args = { query: 'medlar', limit: 100 };
    const [found, all] = [await token.tool('search', args), await person.ok('POST', '/api/v1/search', args)];
    const kept = found.results.length;
    expect([bytes(found) <= SEARCH_BUDGET, kept > 5, all.results.length]).toEqual([true, true, 30]);
    expect(found.results).toEqual(all.results.slice(0, kept));
    expect(found.note).toContain(`best ${kept} of 30 results`);
    const recorded = await waitFor(
      'the record of use',
      async () =>
        (await inspect('SELECT FROM usage_item WHERE credential_id = $1', [token.id])).length || false,
    );
    expect(recorded).toBe(kept);
  });
});

test.each([false, true])('resources are listed, as none (revision 2026-07-28: %s)', async (modern) => {
  const client = await connectMcp(reader, { modern });
  expect(client.getServerCapabilities().resources).toBeDefined();
  expect((await client.listResources()).resources).toEqual([]);
  expect((await client.listResourceTemplates()).resourceTemplates).toEqual([]);
  await expect(client.readResource({ uri: 'file:///x' })).rejects.toThrow(/search and fetch/);
});
