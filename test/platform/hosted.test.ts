import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { connectionFor } from '@/lib/platform/db/connection';
import { createPool } from '@/lib/platform/db/pool';
import { freePort } from '@/lib/platform/embedded-postgres/cluster';
import { expectWorkingServer } from '@/test/support/working-server';
import { startForwarder } from '@/test/support/forwarder';
import { Person } from '@/test/support/person';
import { createDatabase, giveOddDefaults, sql } from '@/test/support/postgres';
import { runCommand } from '@/test/support/server';
import { folderForTest, ownServer, postgres, serverForTest } from '@/test/support/shared';

const schemasOf = async ({ superuserUrl }) =>
  (
    await sql(
      superuserUrl,
      `SELECT DISTINCT schemaname FROM pg_tables WHERE schemaname !~ '^(pg_|information_)' ORDER BY 1`,
    )
  ).map((row) => row.schemaname);
const withQuery = ({ env }, query) => ({ ...env, DATABASE_URL: env.DATABASE_URL + query });
const tryToServe = async (env) => runCommand(['serve'], { ...env, PORT: String(await freePort()) });

test.each([
  ['one named after the role', 'mnemosyne', 'CREATE SCHEMA mnemosyne', ''],
  [
    "the role's search_path",
    'kb',
    'CREATE SCHEMA kb; ALTER ROLE mnemosyne IN DATABASE % SET search_path = kb',
    '',
  ],
  ["the URL's search_path", 'kb', 'CREATE SCHEMA kb', '?options=-c%20search_path%3Dkb'],
  ['?schema=, not made yet', "Ada's KB", 'CREATE TABLE public.item (id int)', "?schema=Ada's%20KB"],
])('a schema other than public works, and restores: %s', async (_name, schema, setUp, query) => {
  const [source, target] = [await createDatabase(postgres), await createDatabase(postgres)];
  for (const { env, superuserUrl } of [source, target]) {
    await sql(env.DATABASE_URL, setUp.replace('%', new URL(superuserUrl).pathname.slice(1)));
    await giveOddDefaults(superuserUrl);
  }
  const before = await schemasOf(source);
  const server = await serverForTest(withQuery(source, query));
  const admin = await expectWorkingServer(server);

  const file = join(folderForTest(), 'backup');
  const restored = { ...withQuery(target, query), MNEMOSYNE_DATA_DIR: source.env.MNEMOSYNE_DATA_DIR };
  expect(await runCommand(['backup', file], server.env)).toMatchObject({ code: 0 });
  expect(await runCommand(['restore', file], restored)).toMatchObject({ code: 0 });
  expect(await admin.at((await serverForTest(restored)).url).finds('persimmon')).toEqual(['note']);
  for (const each of [source, target]) expect(await schemasOf(each)).toEqual([schema, ...before]);
});

test('tables in public are not abandoned for an empty ?schema=, but another key gets that schema', async () => {
  const { server, database, admin } = await ownServer();
  await admin.library('Kept', { note: 'persimmon' });
  await server.stop();
  const again = await serverForTest(withQuery(database, '?schema=kb'));
  expect(await admin.at(again.url).finds('persimmon')).toEqual(['note']);
  expect(again.output.stderr).toContain('names a schema with no tables');
  expect(await schemasOf(database)).toEqual(['public']);

  await Person.setUp(
    await serverForTest({ ...withQuery(database, '?schema=kb'), MNEMOSYNE_DATA_DIR: folderForTest() }),
  );
  expect(await schemasOf(database)).toEqual(['kb', 'public']);
});

test('a forgotten or mistyped ?schema= starts no second installation, and a missing key is called that', async () => {
  const database = await createDatabase(postgres);
  await runCommand(['signing-keys', 'rotate'], withQuery(database, '?schema=kb'));
  for (const query of ['', '?schema=bk'])
    expect((await tryToServe(withQuery(database, query))).stderr).toContain('are in the schema "kb"');
  expect(await schemasOf(database)).toEqual(['kb']);
  expect(
    await tryToServe({ ...withQuery(database, '?schema=kb'), MNEMOSYNE_DATA_DIR: folderForTest() }),
  ).toMatchObject({ code: 2, stderr: expect.stringContaining('root key: none was found') });
});

test('a schema that is closed to the role, or missing, is one line that says what to do', async () => {
  const { env, superuserUrl } = await createDatabase(postgres);
  await sql(
    superuserUrl,
    `CREATE SCHEMA closed; REVOKE CREATE ON DATABASE ${new URL(superuserUrl).pathname.slice(1)} FROM mnemosyne`,
  );
  for (const [query, message] of [
    ['?schema=closed', 'may not create tables in the schema "closed"'],
    ['?options=-c%20search_path%3Dabsent', 'add ?schema='],
    ['?schema=new', 'may not make the schema "new"'],
    ['?schema=a%22b', 'no double quote'],
  ])
    expect(await tryToServe(withQuery({ env }, query))).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(message),
    });
});

async function expectBound(url) {
  const pool = createPool(await connectionFor(url), 1);
  expect((await pool.query('SELECT FROM chunk').finally(() => pool.end())).rowCount).toBe(0);
}

test("a superuser's DATABASE_URL is still bound by row-level security, also on tables that the superuser owns", async () => {
  const { env, superuserUrl } = await createDatabase(postgres);
  const server = await serverForTest({ ...env, DATABASE_URL: superuserUrl });
  const admin = await expectWorkingServer(server);
  await expectBound(superuserUrl);

  // As after `pg_restore --no-owner`. The next migration needs the confined role to own them.
  await server.stop();
  await sql(superuserUrl, 'REASSIGN OWNED BY mnemosyne_app TO postgres; CREATE TABLE ledger (id int)');
  expect(await admin.at((await serverForTest(server.env)).url).finds('persimmon')).toEqual(['note']);
  await expectBound(superuserUrl);
  const notOurs = `SELECT tablename FROM pg_tables WHERE schemaname = 'public' AND tableowner <> 'mnemosyne_app'`;
  expect(await sql(superuserUrl, notOurs)).toEqual([{ tablename: 'ledger' }]);
});

test('a login that bypasses row-level security and is no superuser is bound too, and is granted a role by its name', async () => {
  const { env, superuserUrl } = await createDatabase(postgres);
  const url = Object.assign(new URL(env.DATABASE_URL), {
    username: `Host-${randomBytes(4).toString('hex')}`,
  });
  await sql(
    superuserUrl,
    `DO $$ BEGIN CREATE ROLE mnemosyne_app; EXCEPTION WHEN duplicate_object OR unique_violation THEN NULL; END $$;
     CREATE ROLE "${url.username}" LOGIN BYPASSRLS CREATEROLE PASSWORD '${url.password}';
     GRANT mnemosyne_app TO "${url.username}" WITH ADMIN TRUE, SET FALSE, INHERIT FALSE;
     ALTER DATABASE ${url.pathname.slice(1)} OWNER TO "${url.username}"`,
  );
  const proxy = await startForwarder(Number(url.port));
  await expectWorkingServer(
    await serverForTest({ ...env, DATABASE_URL: Object.assign(new URL(url), { port: proxy.port }).href }),
  );
  await expectBound(url.href);
  expect(proxy.sent.match(/GRANT mnemosyne_app TO [^;\0]+/g)).toEqual([
    `GRANT mnemosyne_app TO "${url.username}"`,
  ]);
});

test.each([
  ['switched off', 'ALTER TABLE chunk DISABLE ROW LEVEL SECURITY'],
  ['not forced on the owner', 'ALTER TABLE chunk NO FORCE ROW LEVEL SECURITY'],
  ['widened by another policy', 'CREATE POLICY everyone ON chunk USING (true)'],
])('with row-level security %s, the server refuses to start', async (_name, change) => {
  const { env, superuserUrl } = await createDatabase(postgres);
  await runCommand(['signing-keys', 'rotate'], env);
  await sql(superuserUrl, change);
  await expect(serverForTest(env)).rejects.toThrow(
    /exited with 1: Row-level security does not bind .*"chunk"/,
  );
});

test('a lone statement that fails changes nothing, and one that succeeds is committed', async () => {
  const { env } = await createDatabase(postgres);
  const pool = createPool(await connectionFor(env.DATABASE_URL), 1);
  await pool.query('CREATE TABLE late (n int UNIQUE DEFERRABLE INITIALLY DEFERRED)');
  // This one fails only at its commit.
  await expect(pool.query('INSERT INTO late VALUES (1), (1)')).rejects.toThrow('duplicate key');
  await expect(pool.query('SELECT 1 / 0')).rejects.toThrow('division');
  await pool.query('INSERT INTO late VALUES ($1)', [2]).finally(() => pool.end());
  expect(await sql(env.DATABASE_URL, 'SELECT n FROM late')).toEqual([{ n: 2 }]);
});
