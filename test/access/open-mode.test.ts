import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { get } from 'node:http';
import { expect, test } from 'vitest';
import { Person } from '@/test/support/person';
import { createDatabase } from '@/test/support/postgres';
import { runCommand } from '@/test/support/server';
import { folderForTest, nobody, postgres, serverForTest } from '@/test/support/shared';

test.each(['0.0.0.0', '::', '192.0.2.1', 'kb.example'])(
  'with --host %s it exits 2 before it listens',
  async (host) => {
    // The port is taken, so an attempt to listen would end differently.
    const folder = folderForTest();
    const { code, stderr } = await runCommand(['serve', '--host', host, '--port', new URL(nobody.url).port], {
      MNEMOSYNE_AUTH: 'off',
      MNEMOSYNE_DATA_DIR: folder,
    });
    expect([code, stderr, readdirSync(folder)]).toEqual([2, expect.stringContaining('refusing to bind'), []]);
  },
);

test("it serves this machine as the local user, nobody else, and that user's credentials end with it", async () => {
  const { env } = await createDatabase(postgres);
  const server = await serverForTest({ ...env, MNEMOSYNE_AUTH: 'off' });
  const local = new Person(server.url, undefined, 'local');
  await local.workspace('trial', { note: 'wallaby' });
  expect([(await local.ok('GET', '/session')).user_id, await local.finds('wallaby')]).toEqual([
    '00000000-0000-0000-0000-000000000000',
    ['note'],
  ]);
  for (const path of ['/', '/teams', '/no-such-page'])
    expect((await local.send('GET', path)).text).toContain('Open mode is on');

  for (const headers of [
    { 'x-forwarded-for': '127.0.0.1' },
    { forwarded: 'for=x' },
    { origin: 'https://evil.example' },
    { host: `evil.example:${server.env.PORT}` },
  ]) {
    for (const path of ['/session', '/'])
      expect((await once(get(server.url + path, { headers }), 'response'))[0].resume().statusCode).toBe(403);
  }
  expect(await local.as('wrong').mcpStatus()).toBe(401);
  expect([
    await local.status('GET', '/.well-known/oauth-authorization-server'),
    await local.status('POST', '/mcp/oauth/register', {}),
  ]).toEqual([404, 404]);

  const credentials = [local, await local.token(), await local.team()];
  const statuses = () => Promise.all(credentials.map((caller) => caller.mcpStatus()));
  expect(await statuses()).toEqual([200, 200, 200]);
  await server.stop();
  expect((await serverForTest({ ...server.env, MNEMOSYNE_AUTH: 'on' })).setupLink).toBeDefined();
  expect(await statuses()).toEqual([401, 401, 401]);
});

test("once sign-in is on, an admin can rescue, delete or transfer the local user's libraries", async () => {
  const { env } = await createDatabase(postgres);
  const open = await serverForTest({ ...env, MNEMOSYNE_AUTH: 'off' });
  const local = new Person(open.url, undefined, 'local');
  const [rescued, deleted] = [
    await local.library('Rescued'),
    await local.library('Deleted'),
    await local.workspace('moved'),
  ];
  await open.stop();
  const admin = await Person.setUp(await serverForTest(env));
  await admin.grant(rescued, admin, 'owner');
  await admin.ok('DELETE', `/api/v1/libraries/${rescued}/members/local`);
  await admin.ok('DELETE', `/api/v1/libraries/${deleted}`);
  expect((await admin.ok('GET', '/api/v1/attention?all=true')).libraries_without_owner.data).toMatchObject([
    { name: 'moved' },
  ]);
  expect(await admin.ok('POST', '/api/v1/users/local/transfer', { to: 'admin' })).toMatchObject({
    libraries: 1,
    workspaces: 1,
  });
  expect(await admin.status('PUT', `/api/v1/libraries/${rescued}/members/local`, { role: 'reader' })).toBe(
    404,
  );
});
