import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { request } from 'node:http';
import { Readable } from 'node:stream';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { unzipSync, zipSync } from 'fflate';
import pLimit from 'p-limit';
import { beforeAll, expect, test } from 'vitest';
import { KIB, MIB } from '@/lib/platform/config/limits';
import { fileForm, PASSWORD, Person, teamsPath } from '@/test/support/person';
import { createDatabase, sql } from '@/test/support/postgres';
import { docx } from '@/test/support/sample-files';
import { startServer } from '@/test/support/server';
import { postgres } from '@/test/support/shared';
import { amount } from '@/test/support/soak';

let server, database, admin, library, team;

beforeAll(async () => {
  database = await createDatabase(postgres);
  server = await startServer({
    ...database.env,
    NODE_OPTIONS: '--max-old-space-size=192',
    MNEMOSYNE_TRUSTED_PROXIES: '127.0.0.1',
  });
  admin = await Person.setUp(server);
  [library, team] = [await admin.library('Limits'), await admin.team()];
  return () => server.stop();
});

const stored = () =>
  sql(
    database.superuserUrl,
    `SELECT ${['job', 'item', 'token', 'team', 'library', 'audit_event'].map((table) => `(SELECT count(*) FROM ${table}) AS ${table}`).join()}`,
  );
const padded = (value, bytes) => JSON.stringify(value).padEnd(bytes);
const nested = (depth) =>
  `{"library_uid":"${library}","content":"Deep","metadata":${'{"a":'.repeat(depth - 1)}1${'}'.repeat(depth - 1)}}`;
const post = (path, body) => admin.send('POST', path, body);

test.each([
  [
    'a JSON body',
    MIB,
    30 * MIB,
    413,
    '1 MiB',
    (size) => post('/api/v1/search', padded({ query: 'x' }, size)),
  ],
  [
    'an MCP body',
    MIB,
    30 * MIB,
    413,
    '1 MiB',
    (size) => post('/mcp/', padded({ jsonrpc: '2.0', id: 1, method: 'ping' }, size)),
  ],
  [
    'a JSON ingest',
    16 * MIB,
    200 * MIB,
    413,
    '16 MiB',
    (size) =>
      post(
        '/library/api/ingest/',
        padded({ library_uid: library, content: `GIF89a${'é'.repeat(7 * MIB)}` }, size - 7 * MIB),
      ),
  ],
  ['nesting', 64, 100_000, 400, '64 levels', (size) => post('/api/v1/memories', nested(size))],
  [
    'an upload',
    100 * MIB,
    300 * MIB,
    413,
    '100 MiB',
    (size) =>
      post('/library/api/ingest/', fileForm({ library_uid: library }, 'a.gif', Buffer.alloc(size, 'GIF89a'))),
  ],
  [
    'a query',
    2000,
    200_000,
    400,
    '2,000',
    (size) => post('/api/v1/search', { query: '語😀'.repeat(size >> 1) + 'x'.repeat(size % 2) }),
  ],
  [
    'a memory',
    64 * KIB,
    900 * KIB,
    413,
    '64 KiB',
    (size) => post('/api/v1/memories', { library_uid: library, content: ''.padEnd(size, 'fig ') }),
  ],
  ['a token name', 100, 200_000, 400, '100', (size) => post('/api/v1/tokens', { name: '😀'.repeat(size) })],
  [
    'a team name',
    200,
    200_000,
    400,
    '200',
    (size) => post(teamsPath(), { id: randomUUID(), name: '😀'.repeat(size) }),
  ],
  [
    'a workspace id',
    64,
    200_000,
    400,
    '64',
    (size) => post('/library/api/workspaces/', { workspace_id: '😀'.repeat(size), name: 'W' }),
  ],
  [
    "a team's workspaces",
    10_000,
    100_000,
    400,
    '10,000',
    (size) =>
      admin.send('PUT', teamsPath(team.id, 'workspaces/'), {
        workspace_ids: Array.from({ length: size }, (_, index) =>
          String(index).padEnd(size > 20_000 ? 1 : 64, 'w'),
        ),
      }),
  ],
])(
  '%s is taken at its limit, and past it is refused by name with nothing stored',
  async (_name, limit, farOver, status, named, send) => {
    const taken = await send(limit);
    expect(taken.status, taken.text.slice(0, 300)).toBeLessThan(300);
    if (taken.body.job_id) await admin.settled(taken.body);
    const before = await stored();
    for (const size of [limit + 1, farOver])
      expect(await send(size)).toMatchObject({ status, body: { detail: expect.stringContaining(named) } });
    expect(await stored()).toEqual(before);
  },
);

test.each([
  ['/api/v1/search', 'application/json', '{"query":"'],
  ['/mcp/', 'application/json', '['],
  ['/sessions', 'application/json', '{"key":"'],
  ['/mcp/oauth/token', 'application/x-www-form-urlencoded', 'code='],
  ['/mcp/oauth/register', 'application/json', '{"client_name":"'],
  ['/library/api/ingest/', 'application/json', '{"content":"'],
  [
    '/library/api/ingest/',
    'multipart/form-data; boundary=b',
    '--b\r\ncontent-disposition: form-data; name="file"; filename="a"\r\n\r\n',
  ],
  [
    '/library/api/ingest/',
    'multipart/form-data; boundary=b',
    '--b\r\ncontent-disposition: form-data; name="title"\r\n\r\n',
  ],
])('a body without end to %s as %s is refused while it streams', async (path, type, start) => {
  const sending = request(server.url + path, {
    method: 'POST',
    headers: { authorization: `Bearer ${admin.secret}`, 'content-type': type },
  });
  function* pieces() {
    yield start;
    for (let sent = 0; sent < 2000; sent++) yield Buffer.alloc(MIB, 'a');
    throw new Error('The server took 2 GiB and did not answer.');
  }
  const source = Readable.from(pieces()).on('error', (error) => sending.destroy(error));
  const [response] = await once(source.pipe(sending), 'response');
  source.destroy();
  expect([response.statusCode, JSON.stringify(await json(response))]).toEqual([
    413,
    expect.stringContaining('limit'),
  ]);
  sending.destroy();
});

test('a credential is looked at up to 4 KiB, and past that is refused by name', async () => {
  const detail = async (size) => (await admin.as('a'.repeat(size)).send('GET', '/session')).body.detail;
  expect(await detail(4 * KIB)).toContain('not accepted');
  for (const size of [4 * KIB + 1, 60 * KIB]) expect(await detail(size)).toContain('4 KiB');
});

test('a file is read if it unpacks to 499 MiB, and fails by name if to more than 500', async () => {
  const zeros = new Uint8Array(MIB);
  async function unpackingTo(mib) {
    const media = Object.fromEntries(Array.from({ length: mib }, (_, index) => [`media/${index}`, zeros]));
    const bytes = zipSync({ ...unzipSync(docx()), ...media }, { level: 1 });
    // That can take so long that the server closes our idle connections, which `fetch` must be given a turn to see.
    await sleep(100);
    return bytes;
  }
  expect((await admin.upload(library, 'under.docx', await unpackingTo(499))).status).toBe('completed');
  expect((await admin.upload(library, 'over.docx', await unpackingTo(amount(501, 2000)))).error).toContain(
    '500 MiB',
  );
});

test('archives that swell are refused at the first attempt, without the reader running out of memory', async () => {
  const words = Buffer.alloc(60 * MIB, 'word ');
  const marks = Buffer.from(`<w:p>${'<w:r/>'.repeat(4_000_000)}</w:p>`);
  const files = [
    [zipSync({ 'a.txt': words, 'b.txt': words }, { level: 1 }), '100 MiB of text'],
    [zipSync({ ...unzipSync(docx()), 'word/document.xml': marks }, { level: 1 }), 'too large to read'],
  ];
  // As above, the server may have closed our idle connections meanwhile.
  await sleep(100);
  for (const [bytes, reason] of files)
    expect(await admin.upload(library, 'swelling', bytes)).toMatchObject({
      error: expect.stringContaining(reason),
      retry_count: 0,
    });
});

test('an address may fail 100 sign-ins, whatever it claims to the left of what the proxy added', async () => {
  const attempt = (address, index) =>
    admin
      .as()
      .with({ 'x-forwarded-for': `198.51.100.${index}, ${address}` })
      .send('POST', '/sessions', { username: `guess${index}`, password: 'wrong' });
  const answers = await pLimit(8).map(Array.from({ length: 110 }), (_, index) => attempt('192.0.2.1', index));
  expect([401, 429].map((status) => answers.filter((answer) => answer.status === status).length)).toEqual([
    100, 10,
  ]);
  expect(answers.at(-1).body.detail).toContain('100 per address');
  expect((await attempt('192.0.2.2', 0)).status).toBe(401);
});

test('a burst of sign-ins waits its turn, while other requests and other addresses get through', async () => {
  const signIn = (address, username) =>
    admin
      .as()
      .with({ 'x-forwarded-for': address })
      .status('POST', '/sessions', { username, password: PASSWORD });
  let waiting = 400;
  const burst = Array.from({ length: waiting }, (_, index) =>
    signIn('192.0.2.3', `burst${index}`).finally(() => waiting--),
  );
  await Promise.race(burst);
  for (let call = 0; call < 5; call++) await admin.finds('fig');
  expect(await signIn('192.0.2.4', 'admin')).toBe(201);
  // An order, not a time: all this was answered while the burst still waited.
  expect(waiting).toBeGreaterThan(0);
  expect(new Set(await Promise.all(burst))).toEqual(new Set([401, 429]));
});
