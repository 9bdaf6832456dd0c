import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { freePort, recordedPostmaster } from '@/lib/platform/embedded-postgres/cluster';
import { PASSWORD, Person } from '@/test/support/person';
import { createDatabase, embeddedUrl, sql } from '@/test/support/postgres';
import { isAlive } from '@/test/support/processes';
import { runCommand } from '@/test/support/server';
import { folderForTest, postgres, serverForTest } from '@/test/support/shared';

const NEED_A_DATABASE = [
  'users list',
  'users disable ada',
  'users end-access ada',
  'tokens list',
  'tokens create --user ada --name CI',
  'signing-keys list',
  'audit verify',
  'backup nightly',
];

test.each(NEED_A_DATABASE)('"%s" makes no database, folder, key, schema or table', async (command) => {
  const { env, superuserUrl } = await createDatabase(postgres);
  const catalogue = () =>
    sql(
      superuserUrl,
      'SELECT (SELECT count(*) FROM pg_class) AS tables, count(*) AS schemas FROM pg_namespace',
    );
  const before = await catalogue();
  for (const DATABASE_URL of [undefined, `${env.DATABASE_URL}?schema=kb`])
    expect(await runCommand(command.split(' '), { ...env, DATABASE_URL })).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(/^There is no database .* Set MNEMOSYNE_DATA_DIR or DATABASE_URL .*\n$/),
    });
  expect([existsSync(env.MNEMOSYNE_DATA_DIR), await catalogue()]).toEqual([false, before]);
});

test('a recorded process id that is wrong starts no second database, and ends no other process', async () => {
  const folder = folderForTest();
  const server = await serverForTest({ MNEMOSYNE_DATA_DIR: folder });
  await Person.setUp(server);
  const pidFile = join(folder, 'postgres', 'postmaster.pid');
  const real = readFileSync(pidFile, 'utf8');
  const withLine = (index, value) => real.split('\n').with(index, value).join('\n');

  // This is how the file reads from another container: the id is some other process's, and the port may lead nowhere.
  const elsewhere = withLine(0, process.pid);
  writeFileSync(pidFile, elsewhere);
  const reached = await runCommand(['users', 'list'], server.env);
  const afterReaching = readFileSync(pidFile, 'utf8');
  writeFileSync(pidFile, withLine(3, await freePort()));
  const refused = await runCommand(['users', 'list'], server.env);
  writeFileSync(pidFile, real);

  expect([reached.stdout, afterReaching]).toEqual([expect.stringContaining('admin'), elsewhere]);
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining('docker exec') });
});

test("a copy of a live data folder gets a database of its own, and leaves the original's alone", async () => {
  const [original, copy] = [folderForTest(), join(folderForTest(), 'copy')];
  const server = await serverForTest({ MNEMOSYNE_DATA_DIR: original });
  await Person.setUp(server);
  await sql(embeddedUrl(server), 'CHECKPOINT');
  execFileSync('cp', ['-a', original, copy]);

  const made = await runCommand(
    ['users', 'create', 'ada', '--password-stdin'],
    { MNEMOSYNE_DATA_DIR: copy },
    PASSWORD,
  );
  expect(made).toMatchObject({ code: 0 });
  expect((await runCommand(['users', 'list'], server.env)).stdout).toMatch(/^USERNAME.*\nadmin .*\n$/);
  expect(isAlive(recordedPostmaster(join(original, 'postgres')).pid)).toBe(true);
});

test('commands that run at once share one database, and the last one stops it', async () => {
  const env = { MNEMOSYNE_DATA_DIR: folderForTest() };
  const results = await Promise.all([1, 2, 3].map(() => runCommand(['signing-keys', 'rotate'], env)));
  expect(results).toMatchObject(results.map(() => ({ code: 0 })));
  expect(JSON.parse((await runCommand(['signing-keys', 'list', '--json'], env)).stdout)).toHaveLength(4);
  expect(readdirSync(join(env.MNEMOSYNE_DATA_DIR, 'postgres'))).not.toContain('postmaster.pid');
});
