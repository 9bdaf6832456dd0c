import { execFile } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { packageRoot } from '@/lib/platform/config/package-root';
import { VERSION } from '@/lib/platform/config/version';
import { cookieCaller } from '../support/browser-cookie';
import { allEmbedded, WITH_MODEL } from '../support/embedded';
import { connectMcp } from '../support/mcp-client';
import { connectionOf, OauthClient } from '../support/oauth-client';
import { PASSWORD, Person, teamsPath } from '../support/person';
import { fixture } from '../support/read-file';
import { docx, pdf, xlsx } from '../support/sample-files';
import { startServer, temporaryFolder, waitFor } from '../support/server';

/** Runs with nothing that npm has set for this checkout. */
function run(cwd, program, ...args) {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(npm_|NODE_ENV$)/.test(name)),
  );
  return promisify(execFile)(program, args, { cwd, env, maxBuffer: 2 ** 26 });
}

// Each starts from the last commit, and gives the script that runs the command.
const INSTALLS = {
  async 'a tarball'(folder) {
    const clone = join(folder, 'clone');
    await run(folder, 'git', 'clone', packageRoot(), clone);
    await run(clone, 'npm', 'pack', '--pack-destination', folder);
    rmSync(clone, { recursive: true });
    await run(folder, 'npm', 'install', '--global', '--prefix', folder, `./mnemosyne-${VERSION}.tgz`);
    return join(folder, 'bin', 'mnemosyne');
  },
  async 'a git URL'(folder) {
    await run(folder, 'npm', 'install', '--prefix', folder, `git+${pathToFileURL(packageRoot())}`);
    return join(folder, 'node_modules', '.bin', 'mnemosyne');
  },
};

test.each(Object.keys(INSTALLS))(
  'installed from %s, it does the main job with no development dependency',
  async (name) => {
    const folder = temporaryFolder();
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const script = await INSTALLS[name](folder);
    const packages = (
      await run(folder, 'find', '.', '-maxdepth', '5', '-type', 'd', '-path', '*node_modules/*')
    ).stdout;
    expect([
      /\/argon2$/m.test(packages),
      /\/node_modules\/(esbuild|vitest|eslint|tailwindcss|prisma|typescript)$/m.exec(packages)?.[0],
    ]).toEqual([true, undefined]);

    // Otherwise a machine with Node alone could not install it.
    expect(
      (await run(folder, 'find', '.', '-path', '*/build/Release/*.node')).stdout,
      'compiled on install',
    ).toBe('');

    expect(
      (await run(folder, 'find', '.', '-name', 'libonnxruntime_providers_*')).stdout,
      'GPU libraries',
    ).toBe('');
    const { stdout: installer } = await run(
      folder,
      'find',
      '.',
      '-path',
      '*/onnxruntime-node/script/install.js',
    );
    expect(readFileSync(join(folder, installer.trim()), 'utf8'), 'the script that would download them').toBe(
      '',
    );

    const folders = {
      MNEMOSYNE_DATA_DIR: join(folder, 'data'),
      MNEMOSYNE_MODELS_DIR: join(folder, 'models'),
    };
    const server = await startServer({ ...folders, ...WITH_MODEL }, { script });
    onTestFinished(() => server.stop());
    const admin = await Person.setUp(server);
    const browser = await cookieCaller(server.url, { username: 'admin', password: PASSWORD });
    const { status, text } = await browser.send('GET', '/teams');
    const assets = text.match(/\/_next\/static\/[^"\\]+/g);
    expect([
      status,
      ...new Set(await Promise.all(assets.map((path) => browser.status('GET', path)))),
    ]).toEqual([200, 200]);

    const uid = await admin.workspace('bees', { diary: 'The hive swarmed.' });
    await admin.workspace('private', { secret: 'The hive is hidden.' });
    for (const [filename, bytes] of [
      ['a.docx', docx()],
      ['a.xlsx', xlsx()],
      ...['office/report.doc', 'office/prices.xls', 'hard-files/format-picture.png'].map((path) => [
        path,
        fixture(path),
      ]),
      ['a.pdf', pdf(['Wax'])],
    ])
      expect((await admin.upload(uid, filename, bytes)).error).toBeNull();
    const team = await admin.team(['bees']);
    await allEmbedded(admin);
    expect((await team.finds('Did our bees leave their home?', { mode: 'meaning' }))[0]).toBe('diary');
    const client = await connectMcp(team);
    expect(
      (await client.callTool({ name: 'search', arguments: { query: 'hive' } })).structuredContent.results,
    ).toMatchObject([{ source_ref: 'diary' }]);
    await admin.ok('POST', teamsPath(team.id, 'rotate/'));
    expect(await team.mcpStatus()).toBe(401);

    await admin.ok('POST', '/api/v1/sample-library');
    const connection = await connectionOf(admin);
    await waitFor('the manual', async () => (await connection.finds('Daedalus')).includes('daedalus.md'));
    const consent = await (await OauthClient.register(server.url)).authorize();
    expect(
      (
        await browser
          .with({
            cookie: [
              browser.headers.cookie,
              ...consent.headers.getSetCookie().map((cookie) => cookie.split(';')[0]),
            ].join('; '),
          })
          .send('GET', consent.location)
      ).text,
    ).toContain('Test client');
  },
);
