import { randomUUID } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';
import {
  childOf,
  CHILDREN,
  inSeconds,
  refusalOf,
  rotationOf,
  sessionOf,
  statusesOf,
  TOKENS,
} from '@/test/support/delegation';
import { connectMcp } from '@/test/support/mcp-client';
import { connectionOf } from '@/test/support/oauth-client';
import { teamsPath } from '@/test/support/person';
import { sql } from '@/test/support/postgres';
import { waitFor } from '@/test/support/server';
import { admin, inspect, newPerson, ownServer, serverForTest } from '@/test/support/shared';

let person, north, south;
beforeAll(async () => {
  person = await newPerson();
  [north, south] = [
    await person.workspace('north', { n: 'medlar' }),
    await person.workspace('south', { s: 'medlar' }),
  ];
});

const WRITES = { scopes: ['read', 'write'], all_libraries: true };
const toolsOf = async (caller) =>
  (await caller.ok('POST', '/mcp', { jsonrpc: '2.0', id: 1, method: 'tools/list' })).result.tools.map(
    ({ name }) => name,
  );
const treeOf = async (kind, { id }) =>
  (await person.ok('GET', `/api/v1/credentials/${kind}/${id}/children`)).data;
const expire = (table, where, id) =>
  inspect(`UPDATE ${table} SET expires_at = now() WHERE ${where} = $1`, [id]);
const ROOTS = {
  token: () => person.token(WRITES),
  team: async () => {
    const team = await person.team(['north', 'south']);
    await person.ok('PATCH', teamsPath(team.id), { can_write: true });
    return team;
  },
  oauth: () => connectionOf(person, WRITES),
};

test.each(Object.keys(ROOTS))(
  "a child of a %s reads its parent's libraries for an hour, on MCP only, three levels deep",
  async (kind) => {
    const root = await ROOTS[kind]();
    const { status, body } = await root.send('POST', CHILDREN, { name: 'Scout' });
    expect([
      status,
      Object.keys(body),
      Math.round((Date.parse(body.expires_at) - Date.now()) / 60_000),
    ]).toEqual([201, ['id', 'token', 'expires_at'], 60]);
    const second = await childOf(root.as(body.token));
    const third = await childOf(second, { allowed_libraries: [south] });
    const client = await connectMcp(third);
    expect((await client.callTool({ name: 'get_session_identity' })).structuredContent).toMatchObject({
      credential: { kind: 'child', id: third.id },
      scopes: ['read'],
      libraries: [south],
    });
    expect([
      await second.reaches(),
      await third.finds('medlar'),
      await third.status('GET', '/session'),
      await third.status('POST', '/sessions', { key: third.secret }),
    ]).toEqual([[north, south].sort(), ['s'], 401, 401]);
    expect(await refusalOf(third, 'POST', CHILDREN, { name: 'Too deep' })).toEqual([403, 'depth']);
    expect((await treeOf(kind, root)).map(({ id, parent_id }) => [id, parent_id])).toEqual([
      [body.id, null],
      [second.id, body.id],
      [third.id, second.id],
    ]);

    const writer = await childOf(root, { scopes: ['write'], allowed_libraries: [north] });
    const { id } = await writer.tool('remember', { content: 'Sloe' });
    expect((await second.callTool('forget', { id })).body.error.code).toBe(-32004);
  },
);

test.each([
  [{ scopes: ['write'] }, 403, 'scopes'],
  [{ scopes: ['manage'] }, 403, 'scopes'],
  [{ scopes: ['admin'] }, 403, 'scopes'],
  [{ scopes: ['fly'] }, 400, 'scopes'],
  [{ allowed_tools: ['get_chunk'] }, 403, 'allowed_tools'],
  [{ allowed_tools: ['fly'] }, 400, 'allowed_tools'],
  [{ expires_in_seconds: 601 }, 403, 'expires_in_seconds'],
  [{ expires_in_seconds: 86_401 }, 400, 'expires_in_seconds'],
  [{ expires_in_seconds: 0 }, 400, 'expires_in_seconds'],
  [{ scopes: ['ingest'] }, 403, 'scopes'],
  [{ all_libraries: true }, 400, 'all_libraries'],
])('asking a limited parent for %j is %i, names %s and makes nothing', async (fields, status, field) => {
  const parent = await person.token({
    scopes: ['read', 'ingest'],
    allowed_tools: ['search'],
    expires_at: inSeconds(600),
  });
  expect(await refusalOf(parent, 'POST', CHILDREN, { name: 'Greedy', ...fields })).toEqual([status, field]);
  expect(await treeOf('token', parent)).toEqual([]);
});

test("a library that the parent lacks is refused alike, whether it is the user's, another's or missing", async () => {
  const parent = await person.token({ allowed_libraries: [north] });
  const answers = [];
  for (const uid of [south, await admin.library('Foreign'), randomUUID(), 'nonsense'])
    answers.push({
      ...(await parent.send('POST', CHILDREN, { name: 'Greedy', allowed_libraries: [uid] })).body,
      request_id: 0,
    });
  expect(answers).toEqual(answers.map(() => ({ ...answers[0], status: 403 })));
});

test('no session makes a child, and a child inherits a narrowing header and a shorter life', async () => {
  const expires_at = inSeconds(60);
  const token = await person.token({ all_libraries: true, expires_at });
  for (const caller of [person, await sessionOf(token)])
    expect(await refusalOf(caller, 'POST', CHILDREN, { name: 'x' })).toEqual([403, 'parent']);
  const child = await childOf(token.with({ 'x-mnemosyne-library': north }));
  expect([await person.as(child.secret).reaches(), child.expires_at]).toEqual([[north], expires_at]);
});

test("its rights are cut down to the root's present ones, and never grow", async () => {
  const token = await person.token({
    scopes: ['write'],
    allowed_libraries: [north, south],
    allowed_tools: ['search', 'list_libraries', 'remember'],
  });
  const child = await childOf(await childOf(token, { scopes: ['write'] }), { scopes: ['write'] });
  const edit = (changes) => person.ok('PATCH', `${TOKENS}/${token.id}`, changes);
  await edit({
    scopes: ['read'],
    allowed_libraries: [south, await person.library('Later')],
    allowed_tools: [],
  });
  expect([await child.reaches(), await toolsOf(child)]).toEqual([[south], ['search', 'list_libraries']]);
  // With no tool in common it has none, where an empty list on a token would mean all.
  await edit({ allowed_tools: ['get_chunk'] });
  expect([await toolsOf(child), await toolsOf(await childOf(child))]).toEqual([[], []]);
});

test.each([
  ['token', 'revoking', ({ id }) => ['DELETE', `${TOKENS}/${id}`], 401],
  ['token', 'rotating', ({ id }) => ['POST', `${TOKENS}/${id}/rotate`], 401],
  ['team', 'rotating', ({ id }) => ['POST', teamsPath(id, 'rotate/')], 401],
  ['team', 'deleting', ({ id }) => ['DELETE', teamsPath(id)], 401],
  ['team', 'pausing', ({ id }) => ['PATCH', teamsPath(id), { paused: true }], 200],
  ['team', 'detaching', ({ id }) => ['PUT', teamsPath(id, 'workspaces/'), { workspace_ids: [] }], 200],
  ['oauth', 'revoking', ({ id }) => ['DELETE', `/api/v1/connections/${id}`], 401],
])('a %s: %s it binds its grandchild from the next request', async (kind, _change, callFor, status) => {
  const root = await ROOTS[kind]();
  const grandchild = await childOf(await childOf(root));
  expect(await grandchild.finds('medlar')).toHaveLength(2);
  await person.ok(...callFor(root));
  const answer = await grandchild.callTool('search', { query: 'medlar' });
  expect([answer.status, answer.text.includes('medlar'), (await treeOf(kind, root)).length]).toEqual([
    status,
    false,
    status === 200 ? 2 : 0,
  ]);
});

test('a child lives as long as the secret that made it, and an OAuth child as long as the connection', async () => {
  const [token, connection] = [await ROOTS.token(), await ROOTS.oauth()];
  const children = [await childOf(token), await childOf(connection)];
  await rotationOf(person, token.id, 600);
  await expire('oauth_record', 'connection_id', connection.id);
  expect([
    ...(await statusesOf([connection, ...children])),
    await children[0].status('POST', CHILDREN, { name: 'x' }),
  ]).toEqual([401, 200, 200, 403]);
  await inspect(
    'UPDATE token_secret SET valid_until = now() WHERE token_id = $1 AND valid_until IS NOT NULL',
    [token.id],
  );
  expect(await children[0].mcpStatus()).toBe(401);
});

test('an ancestor or its user revokes it, with those below it, and nobody else can', async () => {
  const root = await ROOTS.team();
  const [first, sibling] = [await childOf(root), await childOf(root)];
  const second = await childOf(first);
  const third = await childOf(second);
  const revoke = (caller, { id }) => caller.status('DELETE', `${CHILDREN}/${id}`);
  for (const caller of [third, sibling, await ROOTS.team(), await ROOTS.token(), await newPerson()])
    expect(await revoke(caller, second)).toBe(404);
  expect([await revoke(first, second), await revoke(root, second)]).toEqual([204, 204]);
  expect(await statusesOf([first, second, third, sibling])).toEqual([200, 401, 401, 200]);
  expect([await revoke(person, sibling), await sibling.mcpStatus()]).toEqual([204, 401]);
});

test('its use and its allowance count under its root', async () => {
  const { admin: operator } = await ownServer({ MNEMOSYNE_RATE_LIMIT: '500' });
  await operator.library('Notes', { Almanac: 'puffin' });
  const token = await operator.token({ all_libraries: true });
  const child = await childOf(token);
  await child.finds('puffin');
  expect(await operator.ok('GET', `/api/v1/credentials/token/${token.id}/use`)).toMatchObject({
    // The first is the token's own call, which made the child.
    calls: [
      { tool: 'rest', calls: 1 },
      { tool: 'search', calls: 1 },
    ],
    items: [{ title: 'Almanac' }],
  });
  for (let used = 2; used < 500; used++) await child.mcpStatus();
  expect(await statusesOf([token, child])).toEqual([429, 429]);
});

test('a root has at most 1,000 live children, and expired ones are pruned', async () => {
  const { admin: operator, database, server } = await ownServer();
  const token = await operator.token();
  const first = await childOf(token);
  await sql(
    database.superuserUrl,
    `INSERT INTO child_token (id, hash, user_id, name, root_kind, root_id, root_secret, expires_at)
    SELECT gen_random_uuid(), n, user_id, name, root_kind, root_id, root_secret, expires_at FROM child_token, generate_series(1, 998) n`,
  );
  await childOf(first);
  expect((await token.send('POST', CHILDREN, { name: 'One more' })).body).toMatchObject({
    status: 409,
    detail: expect.stringContaining('1,000'),
  });

  await sql(database.superuserUrl, `UPDATE child_token SET expires_at = now() - interval '2 hours'`);
  const last = await childOf(token);
  await server.stop();
  await serverForTest(server.env);
  await waitFor(
    'the pruning',
    async () => (await sql(database.superuserUrl, 'SELECT FROM child_token')).length === 1,
  );
  expect(await last.mcpStatus()).toBe(200);
});
