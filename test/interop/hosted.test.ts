import { readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { connectionFor } from '@/lib/platform/db/connection';
import { createPool } from '@/lib/platform/db/pool';
import { createDatabase, giveOddDefaults, sql } from '@/test/support/postgres';
import { runCommand } from '@/test/support/server';
import { folderForTest, serverForTest } from '@/test/support/shared';
import { expectWorkingServer } from '@/test/support/working-server';
import { startPgbouncer, startPostgres15 } from './database-servers';
import { commandsIn } from './manual-commands';
import { execute, outputOf } from './programs';

let postgres;

beforeAll(async () => {
  postgres = await startPostgres15({ settings: ['TimeZone=America/New_York'] });
  return postgres.close;
});

async function behindPooler(mode, role, query = '') {
  const pooler = await startPgbouncer(postgres, mode);
  onTestFinished(pooler.close);
  const { env, superuserUrl } = await createDatabase(postgres);
  const url = Object.assign(new URL(env.DATABASE_URL), { port: pooler.port, username: role });
  return { superuserUrl, env: { ...env, DATABASE_URL: url.href + query } };
}

test.each([
  ['session', 'postgres', ''],
  ['session', 'mnemosyne', ''],
  ['transaction', 'postgres', '?schema=kb'],
  ['transaction', 'mnemosyne', ''],
])(
  'through PgBouncer in %s mode as %s, tokens expire on time, row-level security binds, and backups work',
  async (mode, role, query) => {
    const { env, superuserUrl } = await behindPooler(mode, role, query);
    const server = await serverForTest({ ...env, MNEMOSYNE_DATABASE_POOLER: mode });
    const admin = await expectWorkingServer(server);

    const file = join(folderForTest(), 'backup');
    const { DATABASE_URL } = (await behindPooler(mode, role, query)).env;
    const restored = { ...env, DATABASE_URL, MNEMOSYNE_DATABASE_POOLER: mode };
    expect(await runCommand(['backup', file], server.env)).toMatchObject({ code: 0 });
    expect(await runCommand(['restore', file], restored)).toMatchObject({ code: 0 });
    expect(await admin.at((await serverForTest(restored)).url).finds('persimmon')).toEqual(['note']);

    // A server that policies did not bind would go on finding it.
    await sql(
      superuserUrl,
      `CREATE POLICY nothing ON ${query ? 'kb.' : ''}chunk AS RESTRICTIVE USING (false)`,
    );
    expect(await admin.finds('persimmon')).toEqual([]);
  },
);

test("what other clients leave in a pooler's sessions changes nothing", async () => {
  const { env } = await behindPooler('transaction', 'mnemosyne');
  const litter = `SET search_path = pg_catalog; SET TimeZone = 'Asia/Tokyo'; SET default_transaction_isolation = serializable;
    CREATE TEMP TABLE IF NOT EXISTS token (id int); SELECT pg_sleep(0.5)`;
  const server = await serverForTest({
    ...env,
    DATABASE_URL: `${env.DATABASE_URL}?schema=public`,
    MNEMOSYNE_DATABASE_POOLER: 'transaction',
  });
  await Promise.all(Array.from({ length: 12 }, () => sql(env.DATABASE_URL, litter)));
  await expectWorkingServer(server);
});

test('a pooler in transaction mode, with the setting off, is refused by an error that names the setting', async () => {
  const { env, superuserUrl } = await behindPooler('transaction', 'mnemosyne');
  await expect(serverForTest(env)).rejects.toThrow(/exited with 2: .*MNEMOSYNE_DATABASE_POOLER=transaction/);
  expect(await sql(superuserUrl, `SELECT FROM pg_tables WHERE schemaname = 'public'`)).toEqual([]);
});

test('a pooler with no session to give counts as a database that is down, and does not hold the request', async () => {
  const { env } = await behindPooler('transaction', 'mnemosyne');
  const access = await connectionFor(env.DATABASE_URL, { pooled: true });
  const pool = createPool(access, 13);
  const holders = await Promise.all(Array.from({ length: 12 }, () => pool.connect()));
  for (const holder of holders) await holder.query('BEGIN');
  await expect(pool.query('SELECT')).rejects.toThrow('Query read timeout');
  for (const holder of holders) await holder.query('COMMIT').then(() => holder.release());
  expect((await pool.query('SELECT')).rowCount).toBe(1);
  await pool.end();
});

test('a certificate from a private CA is refused by an error that names sslrootcert, which then works', async () => {
  const cwd = folderForTest();
  const certify = (name, ...more) =>
    outputOf(
      'openssl',
      [
        'req',
        '-x509',
        '-newkey',
        'rsa:2048',
        '-nodes',
        '-keyout',
        `${name}.key`,
        '-out',
        `${name}.crt`,
        '-subj',
        `/CN=${name}`,
        ...more,
      ],
      { cwd },
    );
  await certify('ca');
  await certify('server', '-CA', 'ca.crt', '-CAkey', 'ca.key', '-addext', 'subjectAltName=DNS:localhost');
  const files = Object.fromEntries(
    ['server.crt', 'server.key'].map((name) => [name, readFileSync(join(cwd, name))]),
  );
  const secure = await startPostgres15({ settings: ['ssl=on'], files });
  onTestFinished(secure.close);

  const { env } = await createDatabase(secure);
  const DATABASE_URL = `${env.DATABASE_URL.replace('127.0.0.1', 'localhost')}?sslmode=verify-full`;
  await expect(serverForTest({ ...env, DATABASE_URL })).rejects.toThrow('sslrootcert=');
  await expectWorkingServer(
    await serverForTest({ ...env, DATABASE_URL: `${DATABASE_URL}&sslrootcert=${join(cwd, 'ca.crt')}` }),
  );
});

test("the manual's way with pg_dump copies all the content, where the owner's own pg_dump does not", async () => {
  const [source, target, cwd] = [
    await createDatabase(postgres),
    await createDatabase(postgres),
    folderForTest(),
  ];
  await giveOddDefaults(source.superuserUrl);
  const admin = await expectWorkingServer(await serverForTest(source.env));
  const env = {
    ...postgres.env,
    PATH: postgres.clients + delimiter + process.env.PATH,
    ADMIN_URL: source.superuserUrl,
    DUMP_PASSWORD: 'dump-password',
    DUMP_URL: Object.assign(new URL(source.superuserUrl), {
      username: 'mnemosyne_dump',
      password: 'dump-password',
    }).href,
    NEW_DATABASE_URL: target.env.DATABASE_URL,
  };
  expect((await execute('pg_dump', [source.env.DATABASE_URL], { env })).stderr).toContain(
    'row-level security',
  );
  expect(
    await outputOf('pg_dump', ['--enable-row-security', source.env.DATABASE_URL], { env }),
  ).not.toContain('persimmon');

  await outputOf('bash', ['-e', '-c', commandsIn('backup.md', 'With pg_dump')], { cwd, env });
  const restored = await serverForTest({ ...source.env, DATABASE_URL: target.env.DATABASE_URL });
  expect(await admin.at(restored.url).finds('persimmon')).toEqual(['note']);
  await admin.at(restored.url).library('After', { more: 'medlar' });
});
