import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { freePort } from '@/lib/platform/embedded-postgres/cluster';
import { Person } from '@/test/support/person';
import { runCommand, startCommand, startServer } from '@/test/support/server';
import { folderForTest, serverForTest } from '@/test/support/shared';

/** As a container: process ids and shared memory of its own, and everything in it dies with its first process. */
const contained = (...more) => ({
  through: [
    'unshare',
    ...(process.getuid() === 0 ? [] : ['--map-current-user']),
    ...['--pid', '--ipc', '--fork', '--mount-proc', '--kill-child', ...more],
  ],
});

async function runContained(args, env, ...more) {
  const { output, exited } = startCommand(args, env, contained(...more));
  return { code: await exited, ...output };
}

test('a second container on the same folder starts no second database, and every acknowledged document stays', async () => {
  const [env, file] = [{ MNEMOSYNE_DATA_DIR: folderForTest() }, join(folderForTest(), 'backup')];
  const server = await startServer(env, contained());
  onTestFinished(async () => void (await server.stop('SIGKILL')));
  const admin = await Person.setUp(server);
  const library_uid = await admin.library('Orchard');
  const written = [];
  const write = async () => {
    for (let count = 0; count < 20; count++) {
      const source_ref = `note-${written.length}`;
      expect(await admin.ingest({ library_uid, source_ref, content: `medlar ${source_ref}` })).toMatchObject({
        status: 'completed',
      });
      written.push(source_ref);
    }
  };

  await write();
  const writing = write();
  // With the network in common it reaches the running database, and with its own it refuses.
  expect(await runContained(['backup', file], env)).toMatchObject({ code: 0 });
  expect(await runContained(['backup', file], env, '--net')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('docker exec'),
  });
  expect(await runContained(['serve', '--port', String(await freePort())], env)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('in use by another Mnemosyne'),
  });
  await writing;

  // The container is killed with its database, and leaves no lock behind.
  await server.stop('SIGKILL');
  expect(await runContained(['users', 'list'], env)).toMatchObject({ code: 0 });
  const { url } = await serverForTest(env);
  const { results } = await admin.at(url).tool('search', { query: 'medlar', limit: 100 });
  expect(results.map(({ source_ref }) => source_ref).sort()).toEqual(written.sort());
  expect(await runCommand(['audit', 'verify'], env)).toMatchObject({ code: 0 });
});

test('a data folder that may not be read is not called empty', async () => {
  const env = { MNEMOSYNE_DATA_DIR: folderForTest() };
  chmodSync(env.MNEMOSYNE_DATA_DIR, 0);
  // In a user namespace of its own, even root has no privilege over files.
  const { output, exited } = startCommand(['users', 'list'], env, { through: ['unshare', '--user'] });
  await exited;
  chmodSync(env.MNEMOSYNE_DATA_DIR, 0o700);
  expect(output.stderr).toContain('Run this as the user who owns it');
});
