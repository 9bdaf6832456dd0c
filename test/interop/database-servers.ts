import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { freePort } from '@/lib/platform/embedded-postgres/cluster';
import { sql } from '@/test/support/postgres';
import { temporaryFolder, waitFor } from '@/test/support/server';

/** Neither PostgreSQL nor PgBouncer runs as root. */
const account = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {};

function accountsFolder() {
  const folder = temporaryFolder();
  if (account.uid) chownSync(folder, account.uid, account.gid);
  return folder;
}

/** A program that was unpacked has its libraries beside it, and is copied to where the account can reach it. */
function reachable(path, folder) {
  const [, unpacked, below] = /^(.*\/node_modules\/\.[^/]+)\/(.*)$/.exec(path) ?? [];
  if (!unpacked) return { path, options: { ...account, cwd: folder, env: { LC_ALL: 'C' } } };
  const copy = join(folder, 'programs');
  if (!existsSync(copy)) execFileSync('cp', ['-a', unpacked, copy]);
  const libraries = readdirSync(join(copy, 'usr')).includes('lib') ? readdirSync(join(copy, 'usr/lib')) : [];
  const LD_LIBRARY_PATH = libraries.map((name) => join(copy, 'usr/lib', name)).join(':');
  return {
    path: join(copy, below),
    options: { ...account, cwd: folder, env: { LC_ALL: 'C', LD_LIBRARY_PATH } },
  };
}

async function startUntilAnswering(program, args, options, url) {
  const child = spawn(program, args, { ...options, stdio: ['ignore', 'ignore', 'pipe'] });
  let log = '';
  child.stderr.on('data', (text) => (log = (log + text).slice(-2000)));
  const exited = once(child, 'exit');
  await waitFor(`${program} to answer`, () => {
    if (child.exitCode !== null) throw new Error(`${program} exited: ${log}`);
    return sql(url, 'SELECT').catch(() => false);
  });
  return { pid: child.pid, stop: (signal) => (child.kill(signal), exited) };
}

/** `standbyOf` is a primary to copy and follow. `files` are put in the data folder, for `settings` to name. */
export async function startPostgres15({ standbyOf, settings = [], files = {} } = {}) {
  const folder = accountsFolder();
  const { path, options } = reachable(process.env.POSTGRES_15_PATH, folder);
  // When only the server was unpacked, the clients are the machine's own.
  const pathOf = (name) =>
    [join(dirname(path), name), `/usr/lib/postgresql/15/bin/${name}`].find((each) => existsSync(each));
  const run = (name, args) => execFileSync(pathOf(name), args, { ...options, stdio: 'pipe' });
  const password = standbyOf?.password ?? randomBytes(16).toString('hex');
  const [data, port] = [join(folder, 'data'), await freePort()];
  if (standbyOf) {
    run('pg_basebackup', [
      '-D',
      data,
      '-d',
      standbyOf.superuserUrl,
      '--write-recovery-conf',
      '--checkpoint=fast',
    ]);
  } else {
    writeFileSync(join(folder, 'password'), password);
    run('initdb', [
      '-D',
      data,
      '-U',
      'postgres',
      '--pwfile=password',
      '--auth=scram-sha-256',
      '--encoding=UTF8',
      '--locale=C.UTF-8',
    ]);
  }
  for (const [name, text] of Object.entries(files)) {
    writeFileSync(join(data, name), text, { mode: 0o600 });
    if (account.uid) chownSync(join(data, name), account.uid, account.gid);
  }

  const superuserUrl = `postgresql://postgres:${password}@127.0.0.1:${port}/postgres`;
  const all = [
    `port=${port}`,
    'listen_addresses=127.0.0.1',
    'unix_socket_directories=',
    'max_connections=300',
    ...settings,
  ];
  const { pid, stop } = await startUntilAnswering(
    path,
    ['-D', data, ...all.flatMap((each) => ['-c', each])],
    options,
    superuserUrl,
  );
  if (!standbyOf) await sql(superuserUrl, `CREATE ROLE mnemosyne LOGIN PASSWORD '${password}'`);
  const close = () => stop('SIGQUIT').then(() => rmSync(folder, { recursive: true }));
  return {
    superuserUrl,
    password,
    port,
    pid,
    folder,
    close,
    clients: dirname(pathOf('pg_dump')),
    env: options.env,
  };
}

/** It drops the start-up `options` that it is sent, as hosts' poolers do. */
export async function startPgbouncer({ port: target, superuserUrl }, mode) {
  const [folder, port] = [accountsFolder(), await freePort()];
  const url = Object.assign(new URL(superuserUrl), { port });
  writeFileSync(join(folder, 'users'), `"postgres" "${url.password}"\n"mnemosyne" "${url.password}"\n`);
  writeFileSync(
    join(folder, 'pgbouncer.ini'),
    `[databases]
* = host=127.0.0.1 port=${target}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = users
pool_mode = ${mode}
default_pool_size = ${mode === 'transaction' ? 12 : 40}
max_client_conn = 500
server_idle_timeout = 10
ignore_startup_parameters = options
`,
  );
  const { path, options } = reachable(process.env.PGBOUNCER_PATH, folder);
  const { stop } = await startUntilAnswering(path, ['pgbouncer.ini'], options, url.href);
  return { port, close: () => stop('SIGKILL').then(() => rmSync(folder, { recursive: true })) };
}
