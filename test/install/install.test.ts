import { execFile } from 'node:child_process';
import { chmodSync, chownSync, readdirSync, readFileSync, readlinkSync, realpathSync, rmSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { packageRoot } from '@/lib/platform/config/package-root';
import { VERSION } from '@/lib/platform/config/version';
import { installCondaPackages } from '@/scripts/conda.mjs';
import { WITH_MODEL } from '../support/embedded';
import { startServer, temporaryFolder } from '../support/server';
import { expectMainJob } from './main-job';

const NODES = ['20.19.3', '22.22.3', '24.16.0'];
const NOBODY = { uid: 65_534, gid: 65_534 };

/** Runs with nothing that npm has set for this checkout. npm's own Node is the first on the PATH. */
function run(cwd, program, ...args) {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(npm_|NODE_ENV$)/.test(name)),
  );
  env.PATH = [join(cwd, 'node', 'bin'), env.PATH].join(delimiter);
  return promisify(execFile)(program, args, { cwd, env, maxBuffer: 2 ** 26 });
}

async function expectLeanInstall(folder) {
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

  const binaries = join(folder, dirname(installer.trim()), '..', 'bin', 'napi-v6');
  expect([readdirSync(binaries), readdirSync(join(binaries, process.platform))]).toEqual([
    [process.platform],
    [process.arch],
  ]);
}

/** `options` may name another Node, and the account to run as. */
async function serveAnew(options) {
  const home = temporaryFolder();
  if (options.uid) chownSync(home, options.uid, options.gid);
  const folders = {
    HOME: home,
    MNEMOSYNE_DATA_DIR: join(home, 'data'),
    MNEMOSYNE_MODELS_DIR: join(home, 'models'),
  };
  const server = await startServer({ ...folders, ...WITH_MODEL }, options);
  onTestFinished(async () => {
    await server.stop();
    rmSync(home, { recursive: true });
  });
  return server;
}

// Each install starts from the last commit.
describe('installed from a tarball', () => {
  const [packed, tarball] = [temporaryFolder(), `mnemosyne-${VERSION}.tgz`];
  beforeAll(async () => {
    await run(packed, 'git', 'clone', packageRoot(), 'clone');
    await run(join(packed, 'clone'), 'npm', 'pack', '--pack-destination', packed);
    rmSync(join(packed, 'clone'), { recursive: true });
  });
  afterAll(() => rmSync(packed, { recursive: true }));

  describe.each(NODES)('on Node %s', (version) => {
    const folder = temporaryFolder();
    const command = {
      node: join(folder, 'node', 'bin', 'node'),
      script: join(folder, 'installed', 'bin', 'mnemosyne'),
    };
    beforeAll(async () => {
      chmodSync(folder, 0o755);
      installCondaPackages(join(folder, 'node'), [`nodejs==${version}`]);
      await run(folder, 'npm', 'install', '--global', '--prefix', 'installed', join(packed, tarball));
    });
    afterAll(() => rmSync(folder, { recursive: true }));

    test('it has only what it needs', () => expectLeanInstall(join(folder, 'installed')));

    test.for(['root', 'an ordinary user'])('it does the main job as %s', async (who, { skip }) => {
      const isRoot = process.getuid() === 0;
      skip(who === 'root' && !isRoot, 'Run the tests as root to try this.');
      const server = await serveAnew({ ...command, ...(isRoot && who !== 'root' && NOBODY) });
      expect(readFileSync(`/proc/${server.child.pid}/status`, 'utf8').includes('\nUid:\t0\t')).toBe(
        who === 'root',
      );
      expect(readlinkSync(`/proc/${server.child.pid}/exe`)).toBe(realpathSync(command.node));
      await expectMainJob(server);
    });
  });
});

test('installed from a git URL, it has only what it needs, and does the main job', async () => {
  const folder = temporaryFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  await run(folder, 'npm', 'install', '--prefix', folder, `git+${pathToFileURL(packageRoot())}`);
  await expectLeanInstall(folder);
  await expectMainJob(await serveAnew({ script: join(folder, 'node_modules', '.bin', 'mnemosyne') }));
});
