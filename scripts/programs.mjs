// Finds or installs the programs that tests need and npm does not have.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { root, run } from './steps.mjs';

const BROWSERS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

/**
 * @param {string[]} names
 * @returns {string | undefined}
 */
function findOnPath(names) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find((path) => existsSync(path));
}

/**
 * Does nothing where there is no apt, or no right to use it.
 * @param {string[]} args
 * @returns {void}
 */
function tryApt(...args) {
  if (!existsSync('/etc/debian_version')) return;
  const [program = '', ...prefix] = process.getuid?.() === 0 ? ['apt-get'] : ['sudo', '-n', 'apt-get'];
  spawnSync(program, [...prefix, ...args], {
    stdio: ['ignore', 2, 2],
    env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
  });
}

/** @returns {string} A Chromium's path, or '' for the one that Playwright keeps. */
export function prepareBrowser() {
  const present = process.env.CHROMIUM_PATH || findOnPath(BROWSERS);
  if (present) return present;
  tryApt('update');
  tryApt('install', '-y', '--no-install-recommends', 'chromium', 'fonts-dejavu-core');
  const installed = findOnPath(BROWSERS);
  if (!installed) run(process.execPath, ['node_modules/@playwright/test/cli.js', 'install', 'chromium']);
  return installed ?? '';
}

/**
 * Debian's packages are unpacked and not installed, since installing them would start servers.
 * @param {string} name The package, which is unpacked with whatever it needs and the machine lacks.
 * @param {string} program Its path from the root.
 * @returns {string} Where that program is.
 */
function unpackFromDebian(name, program) {
  const folder = join(root, 'test/interop/node_modules', `.${name}`);
  const path = join(folder, program);
  if (existsSync(path)) return path;
  if (!existsSync('/etc/debian_version'))
    throw new Error(
      `These tests need ${name}. Install it, and see CONTRIBUTING.md for how to name its path.`,
    );
  mkdirSync(folder, { recursive: true });
  tryApt('update');
  const plan = spawnSync('apt-get', ['install', '--simulate', '--no-install-recommends', name], {
    encoding: 'utf8',
  });
  const lacking = [...plan.stdout.matchAll(/^Inst (\S+)/gm)].map(([, each = '']) => each);
  run('apt-get', ['download', ...new Set([name, ...lacking])], { cwd: folder });
  for (const file of readdirSync(folder).filter((each) => each.endsWith('.deb')))
    run('dpkg', ['--extract', file, '.'], { cwd: folder });
  return path;
}

/** @returns {string} */
export function prepareNginx() {
  return process.env.NGINX_PATH || findOnPath(['nginx']) || unpackFromDebian('nginx', 'usr/sbin/nginx');
}

/** @returns {string} */
export function preparePgbouncer() {
  return (
    process.env.PGBOUNCER_PATH ||
    findOnPath(['pgbouncer']) ||
    unpackFromDebian('pgbouncer', 'usr/sbin/pgbouncer')
  );
}

/** @returns {string} The path of PostgreSQL 15's `postgres`, with its other programs beside it. */
export function preparePostgres15() {
  const program = 'usr/lib/postgresql/15/bin/postgres';
  if (process.env.POSTGRES_15_PATH) return process.env.POSTGRES_15_PATH;
  return existsSync(`/${program}`) ? `/${program}` : unpackFromDebian('postgresql-15', program);
}
