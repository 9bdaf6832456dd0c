import { appendFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, test } from 'vitest';
import { migrationNames } from '@/lib/platform/db/migrate';
import { Caller } from '@/test/support/caller';
import { copyCheckout } from '@/test/support/checkout-copy';
import { connectMcp } from '@/test/support/mcp-client';
import { fileForm, Person } from '@/test/support/person';
import { embeddedUrl, sql } from '@/test/support/postgres';
import { scimClient, WITH_SCIM } from '@/test/support/scim';
import { startCommand, startServer, waitFor } from '@/test/support/server';
import { amount } from '@/test/support/soak';
import { filled, ROUTE_TABLE } from './route-table';
import { makeThings } from './things';

let checkout, development, production, admin, password;

beforeAll(async () => {
  checkout = copyCheckout();
  const env = { MNEMOSYNE_DATA_DIR: join(checkout, 'data'), ...WITH_SCIM };
  development = await startServer(env, { cwd: checkout, through: ['sh', '-c', 'exec npm run --silent dev'] });
  // Production's way, on the same database.
  production = await startServer({
    ...env,
    DATABASE_URL: embeddedUrl(development).replace('//postgres:', '//mnemosyne:'),
    MNEMOSYNE_ROLE: 'web',
  });
  password = /with the password (\w+)/.exec(development.output.stdout)[1];
  admin = await Person.signIn(development.url, 'admin', password);
  return async () => {
    await production.stop();
    await development.stop();
    rmSync(checkout, { recursive: true });
  };
}, 600_000);

function edit(path, from, to) {
  const text = readFileSync(join(checkout, path), 'utf8');
  expect(text).toContain(from);
  writeFileSync(join(checkout, path), text.replace(from, to));
}

const untilItSays = (path, words) =>
  waitFor(`${path} to say "${words}"`, async () => {
    const answer = await new Caller(development.url).send('GET', path).catch(() => undefined);
    return answer?.text.includes(words) || sleep(200, false);
  });

async function runScript(name, ...args) {
  const script = join(checkout, 'scripts', name);
  const { exited, output } = startCommand(args, development.env, { script, cwd: checkout });
  return { code: await exited, ...output };
}

const VARYING_HEADERS = /^(date|x-request-id|vary|content-length|transfer-encoding|keep-alive)$/;

/** An answer, without what differs between any two. */
const gist = ({ status, headers, text }) =>
  JSON.stringify([status, [...headers].filter(([name]) => !VARYING_HEADERS.test(name)), text])
    .replace(/127\.0\.0\.1:\d+/g, '*')
    .replace(/(request_id|challenge|last_used_at)\\":[^,}]+/g, '*');

const shapeOf = (value) =>
  Array.isArray(value)
    ? 'list'
    : value && typeof value === 'object'
      ? Object.entries(value).map(([name, each]) => [name, shapeOf(each)])
      : typeof value;

test('it starts with made-up people, libraries and teams, which the MCP client can search', async () => {
  const editor = await Person.signIn(development.url, 'editor', password);
  expect((await editor.ok('GET', '/api/v1/teams')).data).toHaveLength(2);
  const token = editor.as(/mnt_\w+/.exec(development.output.stdout)[0]);
  await waitFor('the files to be read', async () => (await token.finds('quince')).length > 0);
  for (const modern of [false, true]) {
    const client = await connectMcp(token, { modern });
    const { structuredContent } = await client.callTool({ name: 'search', arguments: { query: 'quince' } });
    expect(structuredContent.results).toMatchObject([{ source_ref: 'pruning.md' }]);
    await client.close();
  }
  // Only Next.js writes this line.
  expect(development.output.stdout).toMatch(/POST \/mcp 200 in .*next\.js/);
});

// Next.js takes a second to compile each route, so the quick form has one of each kind.
const ROUTES = ROUTE_TABLE.filter(({ path }) =>
  amount(
    /^\/(healthz|openapi|mcp$|session|\.well-known.*mcp|scim.*(Config|Users\/:)|mcp_server.*(:team|rotate)$|library.*ingest)|\/(events|export|search$|memories|items\/:item$)/,
    /./,
  ).test(path),
);

test('a route answers through Next.js as it does when it is called directly', async () => {
  const direct = admin.at(production.url);
  const worlds = [];
  for (const { url } of [development, production]) {
    const owner = await direct.createPerson();
    worlds.push({ url, owner, things: await makeThings(owner, direct) });
  }
  const send = ({ scopes, method, path, body }, { owner, things }, url) =>
    (({ admin: admin.at(url), scim: scimClient(url) })[scopes] ?? owner.at(url)).send(
      method,
      filled(path, things),
      filled(body, things),
    );
  const bothWays = async (ask) => [await ask(worlds[0]), await ask(worlds[1])];
  expect(ROUTES.length).toBeGreaterThan(25);

  for (const { call, method, path, body } of ROUTES.filter(({ scopes }) => scopes !== 'public')) {
    const refused = await bothWays(({ url }) =>
      new Caller(url, 'guess').send(method, filled(path, worlds[0].things), body),
    );
    expect.soft(gist(refused[0]), call).toBe(gist(refused[1]));
  }
  // These show the record of calls, which each call adds to.
  const growing = /refusals|overview|attention|\/use\b|audit|metrics/;
  for (const row of ROUTES.filter(({ method, path }) => method === 'GET' && !growing.test(path))) {
    const read = await bothWays(({ url }) => send(row, worlds[0], url));
    expect.soft(gist(read[0]), row.call).toBe(gist(read[1]));
  }
  // A change can be made only once, so each server makes it to its own things. These rows take a name that is the same for both.
  const naming = /^(POST .*\/(users|groups)|(PUT|PATCH) \/scim.*)$/i;
  for (const row of ROUTES.filter(({ call }) => !naming.test(call))) {
    const answers = await bothWays((world) => send(row, world, world.url));
    const [first, second] = answers.map(({ status, headers, body }) => [
      status,
      headers.get('content-type'),
      shapeOf(body),
    ]);
    expect.soft(first, row.call).toEqual(second);
  }
});

test('odd requests, an upload and its download are the same both ways', async () => {
  const owner = (await admin.at(production.url).createPerson()).at(development.url);
  const library_uid = await owner.library('Orchard');
  const text = 'Quince and café. '.repeat(200_000);
  const { item_uid } = await owner.ingest(fileForm({ library_uid }, 'rows.txt', text));
  expect((await owner.send('GET', `/api/v1/items/${item_uid}/original`)).text).toBe(text);

  for (const call of [
    ['GET', `/api/v1/items/${item_uid}/original`],
    ['HEAD', '/session'],
    ['GET', '/session/'],
    ['OPTIONS', '/mcp'],
    ['DELETE', '/healthz'],
    ['GET', '/api/v1/nothing'],
    ['GET', '/library/api/workspaces/a%2Fb%20%25/'],
    ['GET', '/api/v1/libraries?q=%E6%A2%A8&q=+'],
    ['POST', '/api/v1/search', '{"query":'],
    ['POST', '/api/v1/search', JSON.stringify({ query: 'x'.repeat(5_000_000) })],
    ['POST', '/mcp/', { jsonrpc: '2.0', method: 'notifications/initialized' }],
  ])
    expect
      .soft(gist(await owner.send(...call)), `${call[0]} ${call[1]}`)
      .toBe(gist(await owner.at(production.url).send(...call)));
});

test('a route learns the true address of its peer, whatever the headers claim', async () => {
  const { secret } = await admin.at(production.url).token({ allowed_networks: ['127.0.0.2/32'] });
  const statusFrom = (localAddress, claims = {}) =>
    new Promise((resolve, reject) => {
      const headers = { authorization: `Bearer ${secret}`, ...claims };
      request(`${development.url}/session`, { localAddress, headers }, (response) =>
        resolve(response.resume().statusCode),
      )
        .on('error', reject)
        .end();
    });
  expect([
    await statusFrom('127.0.0.2'),
    await statusFrom('127.0.0.1'),
    await statusFrom('127.0.0.1', { 'x-forwarded-for': '127.0.0.2' }),
  ]).toEqual([200, 401, 401]);
});

test('an edit to a page, an edit to a route and a new route each show without a restart', async () => {
  await untilItSays('/login', 'Sign in');
  edit('app/login/page.tsx', 'Sign in to Mnemosyne', 'Come in');
  await untilItSays('/login', 'Come in');

  await untilItSays('/openapi.json', '"openapi"');
  edit('app/openapi.json/route.ts', 'apiDocument())', "'Edited')");
  await untilItSays('/openapi.json', 'Edited');

  mkdirSync(join(checkout, 'app/api/v1/added'));
  const route = readFileSync(join(checkout, 'app/openapi.json/route.ts'), 'utf8');
  writeFileSync(join(checkout, 'app/api/v1/added/route.ts'), route.replace('Edited', 'Newly added'));
  await untilItSays('/api/v1/added', 'Newly added');

  edit('app/api/v1/added/route.ts', "'Newly added'", 'JSON.parse("null").slip');
  await untilItSays('/api/v1/added', 'The server failed');
  await expect
    .poll(() => development.output.stderr, { timeout: 30_000 })
    .toMatch(/'slip'.*app\/api\/v1\/added\/route\.ts:9:/);
  expect(development.output.stderr.match(/is ready at/g)).toHaveLength(1);
});

test('`npm run cli` leaves `dist` alone, and a change to the schema becomes a migration', async () => {
  const served = join(checkout, 'dist', 'chunk.js');
  mkdirSync(dirname(served));
  writeFileSync(served, '');
  expect(await runScript('run.mjs', 'users', 'list')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('editor'),
  });
  expect(readdirSync(dirname(served))).toEqual(['chunk.js']);

  appendFileSync(
    join(checkout, 'prisma/schema.prisma'),
    '\nmodel Shelf {\n  id Int @id\n\n  @@map("shelf")\n}\n',
  );
  expect(await runScript('db.mjs', 'check')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('CREATE TABLE "shelf"'),
  });
  expect(await runScript('db.mjs', 'migrate', 'Add shelves')).toMatchObject({ code: 0 });
  expect(
    readdirSync(join(checkout, 'prisma/migrations'))
      .filter((name) => /^\d/.test(name))
      .sort(),
  ).toEqual([...migrationNames(), `${String(migrationNames().length + 1).padStart(4, '0')}_add_shelves`]);
  expect(await runScript('db.mjs', 'check')).toMatchObject({ code: 0 });

  // The server starts again when its own code changes, and then applies the migration.
  edit('lib/server/start/serve.ts', 'Mnemosyne is ready at', 'It is back at');
  await waitFor('the server to start again', () => development.output.stderr.includes('It is back at'));
  expect(await sql(embeddedUrl(development), 'SELECT FROM shelf')).toEqual([]);
});
