import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packageRoot } from '@/lib/platform/config/package-root';
import { freePort } from '@/lib/platform/embedded-postgres/cluster';
import { Caller } from '@/test/support/caller';
import { PASSWORD, Person } from '@/test/support/person';
import { isAlive } from '@/test/support/processes';
import { runCommand, waitFor } from '@/test/support/server';
import { database, folderForTest, nobody, serverForTest } from '@/test/support/shared';

const databasePid = (folder) => parseInt(readFileSync(join(folder, 'postgres', 'postmaster.pid'), 'utf8'));

test('the setup link works once, Ctrl-C stops everything, and a restart keeps all data', async () => {
  const folder = folderForTest();
  const env = { MNEMOSYNE_DATA_DIR: join(folder, 'private data') };
  const server = await serverForTest(env);
  expect(server.output.stdout).toBe(`${server.setupLink}\n`);
  expect(server.output.stderr).toContain(`The root key is ${join(env.MNEMOSYNE_DATA_DIR, 'root.key')}.`);
  const setup = { username: 'second', password: PASSWORD };
  expect(await new Caller(server.url).status('POST', '/api/v1/setup', { ...setup, code: 'guess' })).toBe(403);
  const operator = await Person.setUp(server);
  expect(
    await operator.status('POST', '/api/v1/setup', { ...setup, code: server.setupLink.split('#')[1] }),
  ).toBe(403);
  await operator.library('Kept', { note: 'persimmon' });
  expect(statSync(join(env.MNEMOSYNE_DATA_DIR, 'root.key')).mode & 0o777).toBe(0o600);

  const second = await runCommand(['serve', '--port', String(await freePort())], env);
  expect([second.code, second.stderr]).toEqual([
    1,
    expect.stringMatching(/^The data folder .* is in use by another Mnemosyne.*\n$/),
  ]);

  const pid = databasePid(env.MNEMOSYNE_DATA_DIR);
  expect([await server.stop('SIGINT'), isAlive(pid)]).toEqual([0, false]);

  const made = await runCommand(
    ['tokens', 'create', '--user', 'admin', '--name', 'Offline', '--all-libraries'],
    env,
  );
  const restarted = await serverForTest(env);
  expect(restarted.setupLink).toBeUndefined();
  for (const secret of [operator.secret, made.stdout.trim()])
    expect(await new Caller(restarted.url, secret).finds('persimmon')).toEqual(['note']);
});

test('SIGTERM to `npm start` stops the server and its database', async () => {
  // In a folder of its own, so that no .env of the checkout's is read.
  const [cwd, data] = [folderForTest(), folderForTest()];
  const { start } = JSON.parse(readFileSync(join(packageRoot(), 'package.json'), 'utf8')).scripts;
  const scripts = { start: start.replace(/scripts\S+/, (path) => `"${join(packageRoot(), path)}"`) };
  writeFileSync(join(cwd, 'package.json'), JSON.stringify({ scripts }));
  const server = await serverForTest(
    { MNEMOSYNE_DATA_DIR: data },
    { cwd, through: ['sh', '-c', 'exec npm start'] },
  );
  const pid = databasePid(data);
  server.child.kill('SIGTERM');
  await waitFor('the database to stop', () => !isAlive(pid));
  await expect(fetch(`${server.url}/healthz`)).rejects.toThrow();
});

test('a taken port is one line, and makes no database', async () => {
  const folder = folderForTest();
  const { code, stderr } = await runCommand(['serve', '--port', new URL(nobody.url).port], {
    MNEMOSYNE_DATA_DIR: folder,
  });
  expect([code, stderr, readdirSync(folder)]).toEqual([
    1,
    expect.stringMatching(/^Cannot listen .* already in use.*\n$/),
    [],
  ]);
});

test.each([
  ['PORT', 'eighty'],
  ['DATABASE_URL', 'mysql://user:hunter2@db/x'],
  ['MNEMOSYNE_PUBLIC_URL', 'example.com/path'],
  ['MNEMOSYNE_SESSION_HOURS', '-1'],
  ['MNEMOSYNE_TRUSTED_PROXIES', 'proxy'],
  ['MNEMOSYNE_KEY_FILE', '/no/such/file'],
  ['MNEMOSYNE_DATABASE_POOLER', 'statement'],
  ['MNEMOSYNE_ROLE', 'reader'],
  ['MNEMOSYNE_ROLE', 'worker'],
  ['MNEMOSYNE_SCIM_TOKEN', 'x'.repeat(31)],
  ['MNEMOSYNE_METRICS_TOKEN', 'hunter2'],
  ['MNEMOSYNE_ENCRYPT_CONTENTS', 'true'],
  ['MNEMOSYNE_PUBLIC_URL', 'https://kb.example'],
  ['MNEMOSYNE_OIDC_RECHECK_DAYS', '0'],
])('a bad %s is one line that names it, and exit code 2', async (name, value) => {
  const { code, stderr } = await runCommand(['serve'], {
    MNEMOSYNE_DATA_DIR: folderForTest(),
    PORT: String(await freePort()),
    [name]: value,
  });
  expect([code, stderr]).toEqual([2, expect.stringMatching(new RegExp(`^${name} .*\n$`))]);
  expect(stderr).not.toContain('hunter2');
});

test('commands create a user and a token, with the secret alone on stdout', async () => {
  const username = `cli-${randomUUID().slice(0, 8)}`;
  expect(
    await runCommand(['users', 'create', username, '--password-stdin'], database.env, `${PASSWORD}\n`),
  ).toMatchObject({ code: 0, stdout: '' });
  expect((await Person.signIn(nobody.url, username)).username).toBe(username);
  for (const command of [['tokens', 'create'], ['create_user_token']]) {
    const { stdout } = await runCommand(
      [...command, '--user', username, '--name', 'CI', '--tools', 'search,get_chunk', '--expires', '30d'],
      database.env,
    );
    expect(stdout).toMatch(/^mnt_\w+\n$/);
    expect(await nobody.as(stdout.trim()).ok('GET', '/session')).toMatchObject({
      username,
      scopes: ['read'],
    });
  }
  expect((await runCommand(['tokens', 'create', '--user', 'absent', '--name', 'x'], database.env)).code).toBe(
    1,
  );
  expect((await runCommand(['tokens', 'create', '--user', username], database.env)).code).toBe(2);
});
