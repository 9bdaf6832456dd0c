// These scripts are JavaScript because they run before any package, a compiler included, is installed.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/**
 * Runs a command in the checkout and exits if it fails. Its output goes to stderr, because stdout is kept for secrets.
 * @param {string} command
 * @param {string[]} args
 * @param {{ cwd?: string, stdio?: import('node:child_process').StdioOptions, env?: Record<string, string> }} [options]
 * @returns {void}
 */
export function run(command, args, options = {}) {
  const { status, error } = spawnSync(command, args, {
    cwd: root,
    stdio: ['ignore', 2, 2],
    shell: process.platform === 'win32' && command === 'npm',
    ...options,
    env: { ...process.env, NEXT_TELEMETRY_DISABLED: '1', CHECKPOINT_DISABLE: '1', ...options.env },
  });
  if (status === 0) return;
  console.error(`Failed: ${command} ${args.join(' ')}${error ? ` (${error.message})` : ''}`);
  process.exit(status ?? 1);
}

/**
 * @param {string} path A file or folder, relative to the checkout.
 * @returns {string[]}
 */
export function listFiles(path) {
  if (!existsSync(join(root, path))) return [];
  if (!statSync(join(root, path)).isDirectory()) return [path];
  return readdirSync(join(root, path))
    .sort()
    .flatMap((name) => listFiles(`${path}/${name}`));
}

/**
 * @param {string[]} inputs
 * @returns {string}
 */
function digestOf(inputs) {
  const hash = createHash('sha256');
  for (const file of inputs.flatMap(listFiles)) {
    if (!/generated|\.test\.ts$/.test(file)) hash.update(file).update(readFileSync(join(root, file)));
  }
  return hash.digest('hex');
}

/**
 * Whether the stamp file shows that its work was done for the same inputs.
 * @param {string} stamp
 * @param {string[]} inputs
 * @returns {boolean}
 */
export function isFresh(stamp, inputs) {
  return existsSync(join(root, stamp)) && readFileSync(join(root, stamp), 'utf8') === digestOf(inputs);
}

/**
 * Does the work unless it is fresh.
 * @param {string} stamp
 * @param {string[]} inputs
 * @param {() => unknown} work
 * @returns {Promise<void>}
 */
export async function whenStale(stamp, inputs, work) {
  if (isFresh(stamp, inputs)) return;
  const digest = digestOf(inputs);
  await work();
  writeFileSync(join(root, stamp), digest);
}

/**
 * npm passes a signal only to the shell between it and us, and some shells then end without passing it on.
 * @returns {void}
 */
export function stopWithParent() {
  const parent = process.ppid;
  setInterval(() => process.ppid === parent || process.kill(process.pid, 'SIGTERM'), 500).unref();
}

/**
 * @param {string} folder A folder with a package.json and a lockfile.
 * @returns {Promise<void>}
 */
export function installPackages(folder) {
  return whenStale(`${folder}/node_modules/.installed`, [`${folder}/package-lock.json`], () => {
    console.error('Installing packages…');
    run(
      'npm',
      // The flags undo what an outer npm, such as one that packs or installs us, passes down.
      [
        'ci',
        '--include=dev',
        '--ignore-scripts=false',
        '--global=false',
        '--dry-run=false',
        '--prefix',
        join(root, folder),
        '--no-audit',
        '--no-fund',
        '--loglevel=error',
      ],
      { cwd: join(root, folder), env: { ONNXRUNTIME_NODE_INSTALL: 'skip' } },
    );
  });
}

/**
 * Only outside clients and peers need Python.
 * @param {string} folder Where the virtual environment goes.
 * @param {string} requirements
 * @returns {Promise<void>}
 */
export function installPythonPackages(folder, requirements) {
  return whenStale(`${folder}/.installed`, [requirements], () => {
    console.error(`Installing ${requirements}…`);
    run('python3', ['-m', 'venv', '--clear', folder]);
    run(join(root, folder, 'bin', 'pip'), [
      'install',
      '--quiet',
      '--disable-pip-version-check',
      '-r',
      requirements,
    ]);
  });
}
