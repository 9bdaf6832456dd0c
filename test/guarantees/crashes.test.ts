import { once } from 'node:events';
import { request } from 'node:http';
import { join } from 'node:path';

import { expect, test } from 'vitest';

import { recordedPostmaster } from '@/lib/platform/embedded-postgres/cluster';
import { tryLock } from '@/lib/platform/embedded-postgres/kernel-lock';
import { cookieCaller } from '@/test/support/browser-cookie';
import { connectionOf } from '@/test/support/oauth-client';
import { PASSWORD, Person } from '@/test/support/person';
import { embeddedUrl, sql } from '@/test/support/postgres';
import { isAlive } from '@/test/support/processes';
import { runCommand, waitFor } from '@/test/support/server';
import { folderForTest, serverForTest } from '@/test/support/shared';
import { amount } from '@/test/support/soak';
import { Writer } from './writer';

test('a killed server loses nothing that it acknowledged, and its jobs finish by themselves', async () => {
  let server = await serverForTest({ MNEMOSYNE_DATA_DIR: folderForTest() });
  const writer = await Writer.on(await Person.setUp(server));
  for (let crash = 0; crash < amount(2, 20); crash++) {
    await writer.writeUntil(() => server.stop('SIGKILL'));
    server = await serverForTest(server.env);
    await writer.check(embeddedUrl(server));
  }
  expect((await runCommand(['audit', 'verify'], server.env)).code).toBe(0);
});

test('while the database is killed the answer is 503, and the server then recovers with nothing lost', async () => {
  const folder = folderForTest();
  const server = await serverForTest({ MNEMOSYNE_DATA_DIR: folder });
  const admin = await Person.setUp(server);
  const writer = await Writer.on(admin);
  const [team, token, connection] = [await admin.team(), await admin.token(), await connectionOf(admin)];
  const browser = await cookieCaller(server.url, { username: 'admin', password: PASSWORD });

  for (let crash = 0; crash < amount(2, 20); crash++) {
    // The server starts the database again as soon as it can take this lock.
    const { release } = await waitFor('the lock', () => tryLock(join(folder, 'starting.lock')));
    await writer.writeUntil(async () => {
      const { pid } = recordedPostmaster(join(folder, 'postgres'));
      const children = (await sql(embeddedUrl(server), 'SELECT pid FROM pg_stat_activity')).map(
        (row) => row.pid,
      );
      // Every other time all its processes go at once, as when the machine runs out of memory.
      for (const each of [pid, ...(crash % 2 ? [] : children)])
        if (isAlive(each)) process.kill(each, 'SIGKILL');
      await waitFor('its processes to end', () => ![pid, ...children].some(isAlive));
    });

    const answers = await Promise.all([
      ...[admin, team, token, connection].map((caller) => caller.callTool('get_health')),
      ...['/session', '/teams', '/healthz', '/api/v1/tokens'].map((path) => browser.send('GET', path)),
      admin.send('POST', '/sessions', { username: 'admin', password: PASSWORD }),
      admin
        .as()
        .send(
          'POST',
          '/mcp/oauth/token',
          new URLSearchParams({ grant_type: 'refresh_token', refresh_token: 'x', client_id: 'y' }),
        ),
    ]).finally(release);
    expect(answers.map(({ status, headers }) => `${status} ${headers.has('retry-after')}`)).toEqual(
      answers.map(() => '503 true'),
    );

    await waitFor('the server to recover', async () => (await admin.status('GET', '/healthz')) === 200);
    await writer.check(embeddedUrl(server));
  }
  expect((await runCommand(['audit', 'verify'], server.env)).code).toBe(0);
});

test('SIGTERM lets a request finish, and takes no new one', async () => {
  const server = await serverForTest({ MNEMOSYNE_DATA_DIR: folderForTest() });
  const admin = await Person.setUp(server);
  const body = JSON.stringify({
    library_uid: await admin.library('Orchard'),
    source_ref: 'late',
    content: 'medlar',
  });
  const headers = {
    authorization: `Bearer ${admin.secret}`,
    'content-type': 'application/json',
    expect: '100-continue',
  };
  const slow = request(`${server.url}/library/api/ingest/`, { method: 'POST', headers });
  await once(slow, 'continue');

  const exited = server.stop('SIGTERM');
  await waitFor('new requests to be refused', () =>
    admin.status('GET', '/healthz').then(
      () => false,
      () => true,
    ),
  );
  const [response] = await once(slow.end(body), 'response');
  expect([response.resume().statusCode, await exited]).toEqual([202, 0]);

  await serverForTest(server.env);
  await waitFor('the document', async () => (await admin.finds('medlar')).includes('late'));
});
