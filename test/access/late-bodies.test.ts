import { once } from 'node:events';
import { request } from 'node:http';
import { connect, createServer } from 'node:net';
import { pipeline } from 'node:stream';
import { expect, onTestFinished, test } from 'vitest';
import { hashSecret } from '@/lib/access/credentials/secrets';
import { childOf, CHILDREN, TOKENS } from '@/test/support/delegation';
import { holdRequest } from '@/test/support/held-request';
import { Person } from '@/test/support/person';
import { createDatabase } from '@/test/support/postgres';
import { newPerson, postgres, serverForTest } from '@/test/support/shared';

const SEARCH = {
  jsonrpc: '2.0',
  id: 1,
  method: 'tools/call',
  params: { name: 'search', arguments: { query: 'medlar' } },
};
const FORM =
  '--b\r\ncontent-disposition: form-data; name="workspace_id"\r\n\r\nnotes\r\n--b\r\ncontent-disposition: form-data; name="file"; filename="a.txt"\r\n\r\nLate\r\n--b--\r\n';

test.each([
  ['a new token', TOKENS, { name: 'Late' }],
  ['a child token', CHILDREN, { name: 'Late' }],
  ['a search over MCP', '/mcp', SEARCH],
  ['a search over REST', '/api/v1/search', { query: 'medlar' }],
  ['a JSON ingest', '/library/api/ingest/', { workspace_id: 'notes', content: 'Late' }],
  ['an upload', '/library/api/ingest/', FORM, 'multipart/form-data; boundary=b'],
])(
  '%s whose body is held back works, but not if the token is revoked meanwhile',
  async (_name, ...request) => {
    const person = await newPerson();
    await person.workspace('notes');
    const token = await person.token({ scopes: ['write', 'manage'], all_libraries: true });
    const [before, after] = [await holdRequest(token, ...request), await holdRequest(token, ...request)];
    expect((await before()).status).toBeLessThan(300);

    await person.ok('DELETE', `${TOKENS}/${token.id}`);
    await person.ingest({ workspace_id: 'notes', content: 'A medlar, added since.' });
    const stored = async () => [
      (await person.ok('GET', TOKENS)).data.length,
      (await person.ok('GET', '/library/api/jobs/')).length,
    ];
    const untouched = await stored();
    expect((await after()).status).toBe(401);
    expect(await stored()).toEqual(untouched);
  },
);

test('a held request has the libraries and scopes that its token has when the body arrives', async () => {
  const person = await newPerson();
  const [kept, lost] = [
    await person.library('Kept', { kept: 'medlar' }),
    await person.library('Lost', { lost: 'medlar' }),
  ];
  const token = await person.token({ scopes: ['write'], allowed_libraries: [kept, lost] });
  const search = await holdRequest(token, '/mcp', SEARCH);
  const write = await holdRequest(token, '/api/v1/memories', { library_uid: kept, content: 'Late' });
  await person.ok('PATCH', `${TOKENS}/${token.id}`, { scopes: ['read'], allowed_libraries: [kept] });
  expect(JSON.parse((await search()).text).result.structuredContent.results).toMatchObject([
    { source_ref: 'kept' },
  ]);
  expect((await write()).status).toBe(403);
});

test('a request that arrives whole costs one statement, also with a third-level child, and a late body one more', async () => {
  const database = await createDatabase(postgres);
  const target = new URL(database.env.DATABASE_URL);
  let lookups = 0;
  let marker = 'none yet';
  // This passes everything on to PostgreSQL, and counts the statements that carry the secret's hash.
  const relay = createServer((client) => {
    const server = connect(Number(target.port), target.hostname);
    client.on('data', (bytes) => (lookups += bytes.toString('latin1').split(marker).length - 1));
    pipeline(client, server, client, () => {});
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void relay.close());
  const server = await serverForTest({
    ...database.env,
    DATABASE_URL: target.href.replace(target.port, relay.address().port),
  });
  const token = await (await Person.setUp(server)).token({ all_libraries: true });
  const child = await childOf(await childOf(await childOf(token)));

  async function lookupsFor(caller, hashed, send) {
    [lookups, marker] = [0, hashSecret(hashed.secret)];
    expect((await send(caller)).status).toBe(200);
    return lookups;
  }
  async function sendWhole({ url, secret }) {
    const headers = { authorization: `Bearer ${secret}`, 'content-type': 'application/json' };
    const [response] = await once(
      request(`${url}/mcp`, { method: 'POST', headers }).end(JSON.stringify(SEARCH)),
      'response',
    );
    return { status: response.resume().statusCode };
  }
  expect([
    await lookupsFor(token, token, sendWhole),
    await lookupsFor(child, child, sendWhole),
    await lookupsFor(child, token, sendWhole),
  ]).toEqual([1, 1, 0]);
  const finish = await holdRequest(token, '/mcp', SEARCH);
  expect(await lookupsFor(token, token, finish)).toBe(1);
});
