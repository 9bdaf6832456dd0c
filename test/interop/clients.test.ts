import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { beforeAll, expect, test } from 'vitest';
import { teamSnippets } from '@/components/reveal/snippets';
import { TOOL_NAMES } from '@/lib/access/rights/tools';
import { folderForTest, newPerson } from '@/test/support/shared';
import { teamsPath } from '../support/person';
import { execute, here, NODE_22, outputOf, python } from './programs';

const TEXT = 'The hive swarmed in May.';
let person, library, team, url;

beforeAll(async () => {
  person = await newPerson();
  library = await person.workspace('bees', { diary: TEXT });
  await person.workspace('private', { secret: 'The hive is hidden.' });
  [team, url] = [await person.team(['bees']), `${person.url}/mcp/`];
});

test.each([
  [1, '2025-11-25'],
  [2, '2026-07-28'],
])('the Python client %i.x searches and reads, in revision %s', async (major, revision) => {
  const output = await outputOf(python(`mcp-${major}`), [here(`python/mcp_${major}.py`)], {
    env: { URL: url, SECRET: team.secret },
  });
  expect(JSON.parse(output)).toEqual({
    revision,
    tools: expect.arrayContaining(['search', 'get_chunk']),
    text: TEXT,
  });
});

test('fast-agent searches with the file that the console shows, until the JWT is rotated', async () => {
  const [cwd, own] = [folderForTest(), await person.team(['bees'])];
  writeFileSync(join(cwd, 'fastagent.config.yaml'), 'default_model: passthrough\n');
  writeFileSync(
    join(cwd, 'fastagent.secrets.yaml'),
    teamSnippets(person.url, own.secret)['fastagent.secrets.yaml'].text,
  );
  const command = [python('fast-agent'), [here('python/fast_agent.py')], { cwd }];

  const output = await outputOf(...command);
  expect([output.includes(TEXT), output.includes('hidden')], output).toEqual([true, false]);
  await person.ok('POST', teamsPath(own.id, 'rotate/'));
  expect((await execute(...command)).stdout).not.toContain('swarmed');
});

test("the TypeScript SDK 1.x calls every tool, and accepts each result's shape", async () => {
  const { secret } = await person.token({ scopes: ['write'], allowed_libraries: [library] });
  const client = new Client({ name: 'sdk-1', version: '1' });
  await client.connect(
    new StreamableHTTPClientTransport(new URL(url), {
      requestInit: { headers: { authorization: `Bearer ${secret}` } },
    }),
  );
  const uncalled = new Set((await client.listTools()).tools.map(({ name }) => name));
  const call = async (name, args = {}) => (
    uncalled.delete(name),
    (await client.callTool({ name, arguments: args })).structuredContent
  );

  const [{ chunk_uid }] = (await call('search', { query: 'hive' })).results;
  expect((await call('get_chunk', { chunk_uid })).text).toBe(TEXT);
  expect((await call('fetch', { id: chunk_uid })).text).toBe(TEXT);
  const { id, attribution } = await call('remember', { content: 'Buy frames.' });
  expect([
    attribution.client_name,
    (await call('update_memory', { id, tags: ['shop'] })).tags,
    (await call('forget', { id })).id,
  ]).toEqual(['sdk-1', ['shop'], id]);
  for (const name of uncalled) expect(await call(name), name).toBeTypeOf('object');
  await client.close();
});

test("the Inspector's command line finds the tools' schemas portable, and searches", async () => {
  const env = { HOME: folderForTest() };
  const inspect = async (secret, ...args) =>
    JSON.parse(
      await outputOf(
        NODE_22,
        [
          here('node_modules/.bin/mcp-inspector'),
          '--cli',
          url,
          '--transport',
          'http',
          ...args,
          '--header',
          `Authorization: Bearer ${secret}`,
        ],
        { env },
      ),
    );
  expect(
    (await inspect(person.secret, '--method', 'tools/list', '--strict')).tools.map(({ name }) => name),
  ).toEqual(TOOL_NAMES);
  const { structuredContent } = await inspect(
    team.secret,
    '--method',
    'tools/call',
    '--tool-name',
    'search',
    '--tool-arg',
    'query=hive',
  );
  expect(structuredContent.results.map((hit) => hit.text_preview)).toEqual([TEXT]);
});
