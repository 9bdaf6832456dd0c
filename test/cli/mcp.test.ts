import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { tokenSnippets } from '@/components/reveal/snippets';
import { packageRoot } from '@/lib/platform/config/package-root';
import { freePort } from '@/lib/platform/embedded-postgres/cluster';
import { httpServerForTest } from '@/test/support/local-http';
import { createDatabase } from '@/test/support/postgres';
import { startCommand } from '@/test/support/server';
import { folderForTest, newPerson, postgres, serverForTest } from '@/test/support/shared';

let person, uid;
beforeAll(async () => {
  person = await newPerson();
  uid = await person.library('Docs', { rare: 'The quokka eats leaves.' });
});

const request = (id, method, params?) => JSON.stringify({ jsonrpc: '2.0', id, method, params });
const NOTIFICATION = '{"jsonrpc":"2.0","method":"notifications/initialized"}';

/** Sends the lines and closes stdin. Every line of stdout must be JSON. */
async function relay(env, lines, cwd?) {
  const { output, exited } = startCommand(['mcp'], env, { input: lines.join('\r\n'), ...(cwd && { cwd }) });
  expect(await exited).toBe(0);
  const answers = output.stdout
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
  return { answers, stderr: output.stderr };
}

test.each([['legacy'], [{ pin: '2026-07-28' }], ['auto']])(
  "the official client searches through stdio as the console's snippet sets it up, until the token is revoked (%j)",
  async (mode) => {
    const token = await person.token({ allowed_libraries: [uid] });
    const { args, env } = JSON.parse(tokenSnippets(person.url, token.secret)['Claude Desktop'].text)
      .mcpServers.mnemosyne;
    const client = new Client({ name: 'launcher', version: '1' }, { versionNegotiation: { mode } });
    onTestFinished(() => client.close());
    const script = join(packageRoot(), 'dist', 'mnemosyne.js');
    await client.connect(
      new StdioClientTransport({ command: process.execPath, args: [script, ...args], env, stderr: 'ignore' }),
    );
    await client.listTools();
    const search = () => client.callTool({ name: 'search', arguments: { query: 'quokka' } });
    expect((await search()).structuredContent.results).toMatchObject([{ source_ref: 'rare' }]);
    await expect(client.callTool({ name: 'süche', arguments: {} })).rejects.toThrow(/no such tool/);
    await person.ok('DELETE', `/api/v1/tokens/${token.id}`);
    await expect(search()).rejects.toThrow(/\(request /);
  },
);

test('every request is answered, even after stdin has closed, and nothing else is', async () => {
  const lines = [
    request(1, 'ping', null),
    NOTIFICATION,
    '',
    'not json',
    '{"id":"bad"}',
    `[${request(2, 'ping')}]`,
  ];
  const { answers } = await relay({ MNEMOSYNE_URL: person.url, MNEMOSYNE_TOKEN: person.secret }, lines);
  const error = (id, code) => ({ jsonrpc: '2.0', id, error: expect.objectContaining({ code }) });
  expect(answers).toHaveLength(4);
  expect(answers).toEqual(
    expect.arrayContaining([
      { jsonrpc: '2.0', id: 1, result: {} },
      error(null, -32700),
      error('bad', -32600),
      [{ jsonrpc: '2.0', id: 2, result: {} }],
    ]),
  );
});

test.each([
  ['is down', async () => ({ url: `http://127.0.0.1:${await freePort()}` }), /Cannot reach .*ECONNREFUSED/],
  ['never answers', () => httpServerForTest(() => {}), /did not answer within 10 seconds/],
  ['stops half way', () => httpServerForTest((_, response) => response.write('{')), /did not answer/],
  [
    'is something else',
    () => httpServerForTest((_, response) => response.end('<html>')),
    /not as Mnemosyne would/,
  ],
  [
    'redirects',
    () => httpServerForTest((_, response) => response.writeHead(307, { location: person.url }).end()),
    /answered 307/,
  ],
])('a server that %s gives an error', async (_name, start, message) => {
  const { answers, stderr } = await relay(
    { MNEMOSYNE_URL: (await start()).url, MNEMOSYNE_TOKEN: person.secret },
    [request(7, 'initialize', {}), NOTIFICATION],
  );
  expect(answers).toEqual([
    { jsonrpc: '2.0', id: 7, error: { code: -32000, message: expect.stringMatching(message) } },
  ]);
  expect([message.test(stderr), stderr.includes(person.secret)]).toEqual([true, false]);
});

test("without a token it says which setting to give, and ignores a project's .env", async () => {
  const folder = folderForTest();
  writeFileSync(join(folder, '.env'), `MNEMOSYNE_TOKEN=${person.secret}\n`);
  const { answers } = await relay({ MNEMOSYNE_URL: person.url }, [request(1, 'ping')], folder);
  expect(answers[0].error.message).toMatch(/Set MNEMOSYNE_TOKEN/);
});

test('a server in open mode needs no token', async () => {
  const server = await serverForTest({ ...(await createDatabase(postgres)).env, MNEMOSYNE_AUTH: 'off' });
  expect((await relay({ MNEMOSYNE_URL: server.url }, [request(1, 'ping')])).answers[0].result).toEqual({});
});
