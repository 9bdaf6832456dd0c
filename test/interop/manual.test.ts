import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packageRoot } from '@/lib/platform/config/package-root';
import { allEmbedded, WITH_MODEL } from '@/test/support/embedded';
import { addTotp } from '@/test/support/factors';
import { folderForTest, ownServer, serverForTest } from '@/test/support/shared';
import { Person } from '../support/person';
import { commandsIn } from './manual-commands';
import { outputOf } from './programs';

test("the README's first search finds what it promises, by meaning", async () => {
  const [, query, section] = /^> (.+)\n\nIt finds the steps under "(.+?)"/m.exec(
    readFileSync(join(packageRoot(), 'README.md'), 'utf8'),
  );
  const { admin } = await ownServer(WITH_MODEL);
  await admin.ok('POST', '/api/v1/sample-library');
  for (const job of await admin.ok('GET', '/library/api/jobs/')) await admin.settled(job);
  await allEmbedded(admin);
  const flat = (text) => text.replace(/[\s…]+/g, ' ').trim();
  const steps = flat(
    readFileSync(join(packageRoot(), 'docs', 'security.md'), 'utf8')
      .split(/^(?=## )/m)
      .find((each) => each.startsWith(`## ${section}\n`)),
  );
  const opening = async (mode) =>
    flat((await admin.tool('search', { query, mode })).results[0].text_preview).slice(0, 60);
  expect(steps).toContain(await opening('hybrid'));
  expect(steps).not.toContain(await opening('keyword'));
});

test("the manual's commands run as they are written", async () => {
  const [cwd, home] = [folderForTest(), folderForTest()];
  const server = await serverForTest({ MNEMOSYNE_DATA_DIR: folderForTest() });
  const admin = await Person.setUp(server);
  cpSync(join(packageRoot(), 'docs'), join(cwd, 'docs'), { recursive: true });
  const env = {
    ...server.env,
    MNEMOSYNE_URL: server.url,
    HOME: home,
    XDG_CONFIG_HOME: home,
    NODE: process.execPath,
    SCRIPT: join(packageRoot(), 'dist', 'mnemosyne.js'),
  };
  const shell = (commands, MNEMOSYNE_TOKEN) =>
    outputOf('bash', ['-e', '-o', 'pipefail', '-c', `mnemosyne() { "$NODE" "$SCRIPT" "$@"; }\n${commands}`], {
      cwd,
      env: { ...env, MNEMOSYNE_TOKEN },
    });

  const [reader] = /^mnt_\w+$/m.exec(await shell(commandsIn('cli.md', 'On the database')));
  const ada = await Person.signIn(server.url, 'ada', 'another passphrase');
  expect(await shell(commandsIn('cli.md', 'Over HTTP'))).toContain('access.md');
  const jwt = (await shell(commandsIn('cli.md', 'teams apply'))).trim();
  await shell(commandsIn('cli.md', 'Signing out'));
  expect((await shell(commandsIn('clients.md'), reader)).split('"results":[{')).toHaveLength(3);

  const { secret } = await ada.token();
  await shell(commandsIn('sync.md', 'Sync a folder'), secret);

  expect(await ada.as(jwt).finds('Daedalus')).toContain('docs/daedalus.md');
  expect((await shell(commandsIn('daedalus.md'), secret)).split('"jwt":')).toHaveLength(3);

  await shell(commandsIn('backup.md', 'Back up') + commandsIn('backup.md', 'Restore'));
  const restored = await serverForTest({
    MNEMOSYNE_DATA_DIR: join(home, 'restored'),
    MNEMOSYNE_KEY_FILE: join(server.env.MNEMOSYNE_DATA_DIR, 'root.key'),
  });
  expect(await ada.as(jwt).at(restored.url).finds('Daedalus')).toContain('docs/daedalus.md');
  await restored.stop();

  expect((await shell(commandsIn('people.md'))).split('/join#')).toHaveLength(3);
  expect((await admin.ok('GET', '/library/api/workspaces/')).map((each) => each.workspace_id)).toContain(
    'handbook',
  );

  await addTotp(admin);
  await shell(commandsIn('second-factor.md'));
  await Person.signIn(server.url, 'admin', 'a new passphrase');
});
