import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PASSWORD, Person, teamsPath } from '@/test/support/person';
import { createDatabase } from '@/test/support/postgres';
import { runCommand } from '@/test/support/server';
import {
  admin,
  database,
  folderForTest,
  newPerson,
  nobody,
  postgres,
  serverForTest,
} from '@/test/support/shared';

const local = (...args) => runCommand(args, database.env);
const listed = async (result) => JSON.parse((await result).stdout);

test('users are listed, disabled, enabled and given a password', async () => {
  const person = await newPerson();
  const token = await person.token();
  await local('users', 'disable', person.username);
  expect([await person.mcpStatus(), await token.mcpStatus()]).toEqual([401, 401]);
  expect(await listed(local('users', 'list', '--json'))).toContainEqual(
    expect.objectContaining({ username: person.username, active: false }),
  );
  await local('users', 'enable', person.username);
  const again = await Person.signIn(nobody.url, person.username);
  expect([await person.mcpStatus(), await token.mcpStatus(), await again.mcpStatus()]).toEqual([
    401, 200, 200,
  ]);
  await runCommand(
    ['users', 'set-password', person.username, '--password-stdin'],
    database.env,
    'another password\r\n',
  );
  expect([
    await again.mcpStatus(),
    await (await Person.signIn(nobody.url, person.username, 'another password')).mcpStatus(),
  ]).toEqual([401, 200]);
});

test('tokens are rotated by hash prefix and revoked by id, and names cannot drive the terminal', async () => {
  const person = await newPerson();
  const { id, masked, token } = await person.ok('POST', '/api/v1/tokens', { name: 'Red\u001b[31m' });
  expect((await local('tokens', 'list', '--user', person.username)).stdout).toMatch(/Red \[31m\n$/);
  const rotated = nobody.as((await local('tokens', 'rotate', masked.slice(-8))).stdout.trim());
  expect([await nobody.as(token).mcpStatus(), await rotated.mcpStatus()]).toEqual([401, 200]);
  await local('tokens', 'revoke', id);
  expect(await rotated.mcpStatus()).toBe(401);
  expect(await listed(local('tokens', 'list', '--user', person.username, '--json'))).toEqual([]);
  expect(await listed(local('tokens', 'list', '--all', '--json'))).toContainEqual(
    expect.objectContaining({ id, status: 'revoked' }),
  );
  expect(
    (
      await local(
        'tokens',
        'create',
        '--user',
        person.username,
        '--name',
        'x',
        '--scopes',
        'manage',
        '--tools',
        'search',
      )
    ).stderr,
  ).toMatch(/cannot have "manage"/);
});

test('an unattended first start creates the admin, and retiring a key names who is cut off', async () => {
  const { env } = await createDatabase(postgres);
  const file = join(folderForTest(), 'hash');
  writeFileSync(file, (await runCommand(['hash-password'], {}, PASSWORD)).stdout);
  const server = await serverForTest({ ...env, MNEMOSYNE_ADMIN_PASSWORD_HASH_FILE: file });
  expect(server.setupLink).toBeUndefined();
  const team = await (await Person.signIn(server.url, 'admin')).team([], 'Scribes');
  await runCommand(['signing-keys', 'rotate'], env);
  const keys = await listed(runCommand(['signing-keys', 'list', '--json'], env));
  expect(keys).toMatchObject([
    { status: 'signing', team_count: 0 },
    { status: 'verifying', team_count: 1 },
  ]);
  expect((await runCommand(['signing-keys', 'retire', keys[1].kid], env)).stderr).toContain('Scribes');
  expect(await team.mcpStatus()).toBe(401);
});

test('a saved login serves the remote commands, for its own server only, until logout', async () => {
  const person = await newPerson();
  await person.workspace('notes', { zoo: 'The okapi is shy.' });
  const team = await person.team(['notes']);
  const home = folderForTest();
  const env = { HOME: home, XDG_CONFIG_HOME: home };
  const remote = (...args) => runCommand(args, env);

  expect(
    (await runCommand(['login', person.username, '--url', nobody.url, '--password-stdin'], env, 'wrong'))
      .code,
  ).toBe(1);
  expect(
    (await runCommand(['login', person.username, '--url', nobody.url, '--password-stdin'], env, PASSWORD))
      .code,
  ).toBe(0);
  expect((await remote('whoami')).stdout).toContain(person.username);
  expect(
    (await runCommand(['whoami'], { ...env, MNEMOSYNE_URL: nobody.url.replace('127.0.0.1', 'localhost') }))
      .stderr,
  ).toMatch(/^Not signed in/);
  expect((await remote('search', 'shy', 'okapi')).stdout).toContain('The okapi is shy.');
  expect(await listed(remote('teams', 'list', '--json'))).toMatchObject([{ id: team.id }]);
  const jwt = (await remote('teams', 'rotate', team.id)).stdout.trim();
  expect([await team.mcpStatus(), await nobody.as(jwt).mcpStatus()]).toEqual([401, 200]);

  const sessions = await listed(remote('sessions', 'list', '--json'));
  await remote('sessions', 'revoke', sessions.find((session) => !session.current).id);
  expect(await person.mcpStatus()).toBe(401);
  await remote('logout');
  expect((await remote('whoami')).code).toBe(2);
  expect((await admin.ok('GET', `/sessions?all=true&q=${person.username}`)).data).toEqual([]);
});

test('teams rotate makes no team of a wrong id', async () => {
  const owner = await newPerson();
  const result = await runCommand(['teams', 'rotate', randomUUID()], {
    MNEMOSYNE_URL: owner.url,
    MNEMOSYNE_TOKEN: owner.secret,
  });
  expect([result.code, result.stdout, await owner.ok('GET', teamsPath())]).toEqual([1, '', []]);
});
