import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { SCOPES } from '@/lib/access/rights/scopes';
import { packageRoot } from '@/lib/platform/config/package-root';
import { connectionFor } from '@/lib/platform/db/connection';
import { createPool } from '@/lib/platform/db/pool';
import { inLibraries } from '@/lib/platform/db/library-scope';
import { setRuntime } from '@/lib/platform/runtime/runtime';
import { isUuid } from '@/lib/platform/schemas/fields';
import { cookieCaller } from '@/test/support/browser-cookie';
import { Caller } from '@/test/support/caller';
import { childOf } from '@/test/support/delegation';
import { allEmbedded, WITH_MODEL } from '@/test/support/embedded';
import { HANDBOOK } from '@/test/support/handbook';
import { connectionOf } from '@/test/support/oauth-client';
import { PASSWORD, Person, teamsPath } from '@/test/support/person';
import { createDatabase, dumpTables, sql } from '@/test/support/postgres';
import { scimClient, WITH_SCIM } from '@/test/support/scim';
import { startServer } from '@/test/support/server';
import { postgres, serverForTest } from '@/test/support/shared';
import { filled, PAGE_TABLE, ROUTE_TABLE, TOOL_TABLE } from './route-table';
import { endpoints, findEndpoint } from './served-routes';
import { makeThings, MARK, missingLike } from './things';

let server, database, admin, owner, stranger, things, revoked, revokedCookie, team, child;

beforeAll(async () => {
  database = await createDatabase(postgres);
  server = await startServer({ ...database.env, ...WITH_MODEL, ...WITH_SCIM });
  admin = await Person.setUp(server);
  // The owner is an admin so that each scope can be left out of a token in turn.
  [owner, stranger] = [await admin.createPerson('admin'), await admin.createPerson()];
  things = await makeThings(owner, admin);
  await allEmbedded(owner);
  team = await owner.team([things.workspace]);
  child = await childOf(team);
  revoked = await owner.token({ scopes: SCOPES, all_libraries: true });
  revokedCookie = await cookieCaller(server.url, { key: revoked.secret });
  await owner.ok('DELETE', `/api/v1/tokens/${revoked.id}`);
  return () => server.stop();
});

const anonymous = () => new Caller(server.url);
const allBut = (scopes) =>
  owner.token({ scopes: SCOPES.filter((scope) => !scopes.includes(scope)), all_libraries: true });
const browserOf = ({ username }) => cookieCaller(server.url, { username, password: PASSWORD });
const send = (caller, { method, path, body }, ids) =>
  caller.send(method, filled(path, ids), filled(body, ids));

/** An answer, without what differs between any two. */
const gist = ({ status, text }) => [
  status,
  text.replace(/[0-9a-f]{8}-[0-9a-f-]{27}|\d{4}-[\d-]+T[\d:.]+Z|mn._\w+|tok_…\w+/g, '*'),
];

/** The rows that hold the owner's things, less the columns that a mere use changes. */
async function ownersRows() {
  // The signing key is everyone's, so the stranger's own new teams name it.
  const ids = Object.values(things).filter((id) => isUuid(id) && id !== things.kid);
  const tables = await dumpTables(database.superuserUrl, [
    'audit_event',
    'refusal',
    'failed_request',
    'usage_count',
    'usage_item',
    'credential_address',
    'embedding_due',
  ]);
  return Object.values(tables)
    .flatMap((rows) => rows.split('\n'))
    .filter((row) => ids.some((id) => row.includes(`":"${id}"`)))
    .map((row) => row.replace(/"last_used_at":[^,}]+/, ''));
}

describe('the tables have a row for', () => {
  const sorted = (names) => [...new Set(names)].sort();

  test('every route', () => {
    const served = endpoints.flatMap(({ pattern, routes }) =>
      Object.keys(routes).map((method) => `${method} ${pattern}`),
    );
    const listed = ROUTE_TABLE.map(
      ({ method, path }) => `${method} ${findEndpoint(path.split('?')[0])?.endpoint.pattern}`,
    );
    expect(sorted(listed)).toEqual(sorted(served));
  });

  test('every page', () => {
    const served = readdirSync(join(packageRoot(), 'app'), { recursive: true })
      .filter((file) => basename(file) === 'page.tsx')
      .map((file) => `/${file.replace(/\(\w+\)\/|\/?page\.tsx/g, '').replace(/\[\w+\]/g, '*')}`);
    expect(sorted(PAGE_TABLE.map(([path]) => path.replace(/:\w+/g, '*')))).toEqual(sorted(served));
  });

  test('every tool', async () => {
    const { result } = await owner.ok('POST', '/mcp/', { jsonrpc: '2.0', id: 1, method: 'tools/list' });
    expect(sorted(TOOL_TABLE.map(([name]) => name))).toEqual(sorted(result.tools.map(({ name }) => name)));
  });
});

test.each(ROUTE_TABLE.filter(({ scopes }) => scopes === 'scim'))(
  '$call is closed to all but the SCIM token',
  async (row) => {
    const before = await ownersRows();
    for (const caller of [anonymous(), owner, await allBut([]), team])
      expect((await send(caller, row, things)).status).toBe(401);
    expect(await ownersRows()).toEqual(before);
  },
);

test('a session that must add a second factor can do nothing else', async () => {
  const { url } = await serverForTest({ ...database.env, MNEMOSYNE_REQUIRE_SECOND_FACTOR: 'everyone' });
  const before = await ownersRows();
  const open = [];
  for (const row of ROUTE_TABLE.filter(({ scopes }) => scopes !== 'public' && scopes !== 'scim')) {
    const { status, text } = await send(owner.at(url), row, things);
    expect(text).not.toContain(MARK);
    if (status !== 403) open.push(row.call);
  }
  expect(open).toEqual([
    'GET /session',
    'GET /api/v1/second-factor',
    'POST /api/v1/totp',
    'POST /api/v1/totp/confirm',
    'POST /api/v1/passkeys/options',
    'POST /api/v1/passkeys',
  ]);
  expect(await ownersRows()).toEqual(before);
  const browser = await cookieCaller(url, { username: owner.username, password: PASSWORD });
  for (const [template] of PAGE_TABLE.filter(([path, scopes]) => scopes !== 'public' && path !== '/enrol')) {
    const { headers, text } = await browser.send('GET', filled(template, things));
    expect([headers.get('location')?.split('?')[0], text.includes(MARK)], template).toEqual([
      '/enrol',
      false,
    ]);
  }
});

test.each(ROUTE_TABLE.filter(({ scopes }) => scopes !== 'public' && scopes !== 'scim'))(
  '$call is closed to all but its owner',
  async (row) => {
    const before = await ownersRows();
    for (const caller of [
      anonymous(),
      revoked,
      revokedCookie,
      ...(/^\/mcp(\/|$)/.test(row.path) ? [] : [team, child]),
    ])
      expect((await send(caller, row, things)).status).toBe(401);
    const weak = row.scopes !== 'any' && (await allBut(row.scopes === 'person' ? [] : row.scopes));
    if (weak) expect((await send(weak, row, things)).status).toBe(403);

    const [foreign, missing] = [
      await send(stranger, row, things),
      await send(stranger, row, missingLike(things)),
    ];
    expect(foreign.text).not.toContain(MARK);
    if (String(row.scopes) === 'admin') expect(foreign.status).toBe(403);
    else if (row.stranger) expect(foreign.status).toBe(row.stranger);
    else if (/[/="]:\w/.test(JSON.stringify([row.path, row.body])))
      expect(gist(foreign)).toEqual(gist(missing));
    expect(await ownersRows()).toEqual(before);
  },
);

test.each(PAGE_TABLE)('the page %s is closed to all but its owner', async (template, scopes) => {
  const open = (caller, ids = things) => caller.send('GET', filled(template, ids));
  const shown = ({ status, text }) => [status, text.replace(/<script[^]*?<\/script>|<[^>]*>/g, '')];
  for (const caller of [anonymous(), revokedCookie, owner]) {
    const { headers, text } = await open(caller);
    expect(text).not.toContain(MARK);
    if (scopes !== 'public') expect(headers.get('location')).toMatch(/^\/login/);
  }
  if (Array.isArray(scopes)) {
    const weak = await cookieCaller(server.url, { key: (await allBut(scopes)).secret });
    expect((await open(weak)).status).toBe(403);
  }

  const browser = await browserOf(stranger);
  const foreign = await open(browser);
  expect(foreign.text).not.toContain(MARK);
  if (String(scopes) === 'admin') expect(foreign.status).toBe(403);
  else if (template.includes(':'))
    expect(shown(foreign)).toEqual(shown(await open(browser, missingLike(things))));

  const own = await open(await browserOf(owner));
  expect(own.status).toBe(['/setup', '/admin', '/enrol'].includes(template) ? 307 : 200);
  if (template.includes(':') && scopes !== 'any') expect(own.text).toContain(MARK);
});

test.each(TOOL_TABLE)('the tool %s is closed to all but its owner', async (name, scopes, args) => {
  const before = await ownersRows();
  const call = (caller, ids = things) => caller.callTool(name, filled(args, ids));
  for (const caller of [anonymous(), revoked]) expect((await call(caller)).status).toBe(401);
  if (scopes !== 'any') expect((await call(await allBut(scopes))).body.error.code).toBe(-32004);

  const strangersTeam = await stranger.team([things.workspace]);
  await stranger.ok('PATCH', teamsPath(strangersTeam.id), { can_write: true });
  const grant = { scopes: ['read', 'write'], all_libraries: true };
  for (const caller of [
    stranger,
    strangersTeam,
    await stranger.token(grant),
    await connectionOf(stranger, grant),
    await childOf(strangersTeam, { scopes: ['write'] }),
  ]) {
    const foreign = await call(caller);
    expect(foreign.text).not.toContain(MARK);
    expect(gist(foreign)).toEqual(gist(await call(caller, missingLike(things))));
  }
  expect(await ownersRows()).toEqual(before);
});

test('an unfiltered query gives only the resolved libraries, also on a connection that has just served someone else', async () => {
  const twin = await owner.ok('POST', '/api/v1/memories', {
    library_uid: things.library,
    content: `${MARK} cloves!`,
  });
  await owner.settled(await owner.ok('POST', '/api/v1/consolidate', { library_uid: things.library }));
  expect((await owner.ok('GET', `/api/v1/memories/${twin.id}`)).merged).toHaveLength(1);

  // This table is empty when the index is at rest.
  await sql(database.superuserUrl, 'INSERT INTO deleted_chunk VALUES ($1, -1)', [things.library]);

  const pool = createPool(
    await connectionFor(database.env.DATABASE_URL, { pooled: 'MNEMOSYNE_DATABASE_POOLER' in database.env }),
    1,
  );
  onTestFinished(() => pool.end());
  setRuntime({ pool });
  // These name a library and hold none of its content.
  const outside = ['membership', 'group_grant', 'queued_job', 'usage_item', 'embedding_due'];
  const { rows: tables } = await pool.query(
    `SELECT table_name AS name FROM information_schema.columns WHERE column_name = 'library_uid' AND table_name <> ALL ($1)`,
    [outside],
  );
  expect(tables.length).toBeGreaterThan(6);

  for (const { name } of tables) {
    const everything = `SELECT DISTINCT library_uid FROM ${name}`;
    expect(await inLibraries([things.library], (query) => query(everything)), name).toEqual([
      { library_uid: things.library },
    ]);
    expect((await pool.query(everything)).rows).toEqual([]);
    await expect(inLibraries([things.library], (query) => query('SELECT 1 / 0'))).rejects.toThrow('division');
    expect((await pool.query(everything)).rows).toEqual([]);
    for (const uids of [[], [things.spare]])
      expect(await inLibraries(uids, (query) => query(everything))).toEqual([]);
    await expect(
      inLibraries([things.library], (query) => query(`UPDATE ${name} SET library_uid = $1`, [things.spare])),
    ).rejects.toThrow('row-level security');
  }
});

describe('search by meaning', () => {
  const QUESTION = 'How much vacation do I get?';
  const scores = async (caller, mode) =>
    (await caller.tool('search', { query: QUESTION, mode })).results.map((hit) => [
      hit.source_ref,
      hit.score,
    ]);

  test("finds nothing of another user's, whose content changes no score", async () => {
    const [one, other] = [await admin.createPerson(), await admin.createPerson()];
    await one.library('Mine', HANDBOOK);
    await allEmbedded(one);
    const before = [await scores(one, 'hybrid'), await scores(one, 'meaning')];
    expect(before.map(([[first]]) => first)).toEqual(['leave', 'leave']);

    const closer = Array.from({ length: 12 }, (_, days) => [
      `closer ${days}`,
      `You get ${days} days of vacation.`,
    ]);
    await other.library('Theirs', Object.fromEntries(closer));
    await allEmbedded(other);
    expect(await scores(other, 'meaning')).toHaveLength(12);
    expect([await scores(one, 'hybrid'), await scores(one, 'meaning')]).toEqual(before);
  });

  test('ends with the next request after a right is taken away, though the vectors are cached', async () => {
    const [giver, reader] = [await admin.createPerson(), await admin.createPerson()];
    const uid = await giver.workspace('handbook', HANDBOOK);
    await giver.grant(uid, reader, 'reader');
    await giver.ok('PATCH', `/api/v1/libraries/${uid}`, { readers_may_connect: true });
    const [agents, token] = [await giver.team(['handbook']), await giver.token({ all_libraries: true })];
    await allEmbedded(giver);
    for (const [caller, method, path, body] of [
      [reader, 'DELETE', `/api/v1/libraries/${uid}/members/${reader.username}`],
      [agents, 'PUT', teamsPath(agents.id, 'workspaces/'), { workspace_ids: [] }],
      [token, 'PATCH', `/api/v1/tokens/${token.id}`, { all_libraries: false }],
    ]) {
      expect(await caller.finds(QUESTION, { mode: 'meaning' })).toEqual(['leave']);
      await giver.ok(method, path, body);
      expect(await caller.tool('search', { query: QUESTION })).toEqual({ results: [], mode: 'hybrid' });
    }
  });
});

test('the owner, who is no admin, can make every call that was refused to the others', async () => {
  await admin.ok('PATCH', `/api/v1/users/${owner.username}`, { role: 'user' });
  const [forTools, forRoutes] = [await makeThings(owner, admin), await makeThings(owner, admin)];
  for (const [name, , args] of TOOL_TABLE) await owner.tool(name, filled(args, forTools));
  for (const row of ROUTE_TABLE) {
    const caller = { admin, scim: scimClient(server.url) }[row.scopes] ?? owner;
    const { status, text } = await send(caller, row, forRoutes);
    expect.soft(status < 300 ? 'success' : status, `${row.call}: ${text}`).toBe(row.owner ?? 'success');
  }

  // Those calls have written most kinds of audit row, so this is the place to read them all.
  const { data } = await admin.ok('GET', '/api/v1/audit?sentences=true&limit=1000');
  expect(new Set(data.map(({ action }) => action)).size).toBeGreaterThan(40);
  const garbled = data
    // A signing key, and a team that a rotation created, have no name but their id.
    .filter(({ action, outcome }) => !action.startsWith('signing_key') && outcome !== 'upserted_missing')
    .map(({ sentence }) => sentence.map(({ text }) => text).join(''))
    .filter((words) => /undefined|null|NaN|\[object| {2}| [.,]| [0-9a-f]{8}-[0-9a-f]{4}-/.test(words));
  expect(garbled).toEqual([]);
});
