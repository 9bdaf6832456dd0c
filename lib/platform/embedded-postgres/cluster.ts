import { execFileSync, spawn, spawnSync, type SpawnOptions } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import {
  chownSync,
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { giveToFolderOwner } from '@/lib/platform/config/data-folder';
import { readIfPresent } from '@/lib/platform/config/read-if-present';
import { StartupError } from '@/lib/platform/errors/startup-error';
import type { Installation } from './installation';
import type { Lock } from './kernel-lock';

export interface Postmaster {
  pid: number;
  port: number;
  ready: boolean;
}

const SERVER_SETTINGS = [
  'listen_addresses=127.0.0.1',
  'unix_socket_directories=',
  'shared_buffers=256MB',
  'work_mem=16MB',
  'max_wal_size=2GB',
  'random_page_cost=1.1',
  'autovacuum_naptime=10s',
  // A failed statement's text and details would put content in the log.
  'log_min_error_statement=panic',
  'log_error_verbosity=terse',
  'log_checkpoints=off',
];
const MAX_LOG_BYTES = 10 * 1024 * 1024;

/**
 * As root, PostgreSQL runs as an account that may not pass through the folders above its data. It is started
 * inside the folder, and on Linux is given a path that leads there directly.
 */
function inFolder({ account }: Installation, folder: string): { path: string; options: SpawnOptions } {
  const path = account && process.platform === 'linux' ? '/proc/self/cwd' : folder;
  return {
    path,
    options: {
      ...account,
      cwd: folder,
      env: {
        PATH: process.env.PATH,
        SystemRoot: process.env.SystemRoot,
        LC_ALL: 'C',
      } as unknown as NodeJS.ProcessEnv,
    },
  };
}

/** The folder appears only when it is complete, so an interrupted first start leaves nothing to trip the next. */
export function createCluster(installation: Installation, folder: string, password: string): void {
  const draft = `${folder}.new`;
  rmSync(draft, { recursive: true, force: true });
  mkdirSync(draft, { mode: 0o700 });
  // The new folder must be empty, so the password waits elsewhere.
  const passwordFile = join(installation.account ? '/tmp' : dirname(folder), `mnemosyne-${randomUUID()}`);
  writeFileSync(passwordFile, password, { mode: 0o600, flag: 'wx' });
  const { account, creator } = installation;
  if (creator) for (const path of [draft, passwordFile]) chownSync(path, creator.uid, creator.gid);
  try {
    const { path, options } = inFolder({ ...installation, account: creator }, draft);
    const args = [
      '-D',
      path,
      '-U',
      'postgres',
      `--pwfile=${passwordFile}`,
      '--auth=scram-sha-256',
      '--encoding=UTF8',
      '--locale=C',
      '--locale-provider=builtin',
      '--builtin-locale=C.UTF-8',
    ];
    const { status, stderr, error } = spawnSync(join(installation.binFolder, 'initdb'), args, {
      ...options,
      stdio: 'pipe',
      encoding: 'utf8',
    });
    if (status !== 0)
      throw new StartupError(
        `Cannot create the database in ${folder}: ${error?.message ?? stderr.trim().split('\n')[0]}`,
      );
    if (account && account !== creator)
      execFileSync('chown', ['-Rh', `${account.uid}:${account.gid}`, draft]);
    renameSync(draft, folder);
  } finally {
    rmSync(passwordFile);
    rmSync(draft, { recursive: true, force: true });
  }
}

/** What the last PostgreSQL to start here wrote down. It may have died since, or be in another container. */
export function recordedPostmaster(folder: string): Postmaster | undefined {
  const lines = readIfPresent(join(folder, 'postmaster.pid'))?.split('\n') ?? [];
  const [pid, port] = [Number(lines[0]), Number(lines[3])];
  return pid > 0 && port > 0 ? { pid, port, ready: lines[7]?.trim() === 'ready' } : undefined;
}

/** Whether the id names that very process here, so that it may be signalled. False does not mean that it is dead. */
export function isVisible({ pid, port }: Postmaster): boolean {
  if (process.platform === 'linux')
    return readIfPresent(`/proc/${pid}/cmdline`)?.includes(`\0-p\0${port}\0`) ?? false;
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Any free port, or `wanted`, which fails if it is taken. */
export function freePort(wanted = 0): Promise<number> {
  return new Promise((resolve, reject) => {
    const probe = createServer().once('error', reject);
    probe.listen(wanted, '127.0.0.1', () => {
      const { port } = probe.address() as AddressInfo;
      probe.close(() => resolve(port));
    });
  });
}

/**
 * Resolves when PostgreSQL accepts connections, or has exited. Every process of it inherits `lock`, which so stays
 * held for exactly as long as one of them could write to the folder.
 */
export async function startPostmaster(
  installation: Installation,
  folder: string,
  port: number,
  lock: Lock,
): Promise<void> {
  // PostgreSQL would take any live process with the recorded id for a running server.
  rmSync(join(folder, 'postmaster.pid'), { force: true });

  const logPath = `${folder}.log`;
  const logFile = openSync(
    logPath,
    existsSync(logPath) && statSync(logPath).size > MAX_LOG_BYTES ? 'w' : 'a',
    0o600,
  );
  giveToFolderOwner(logPath);
  const { path, options } = inFolder(installation, folder);
  const args = ['-D', path, '-p', String(port), ...SERVER_SETTINGS.flatMap((setting) => ['-c', setting])];
  // Detached, so that Ctrl-C reaches only us and the database is the last thing to stop.
  const child = spawn(join(installation.binFolder, 'postgres'), args, {
    ...options,
    detached: true,
    stdio: ['ignore', logFile, logFile, lock.fd],
  });
  closeSync(logFile);
  let exited = false;
  child
    .once('exit', () => (exited = true))
    .once('error', () => (exited = true))
    .unref();
  while (!exited && !recordedPostmaster(folder)?.ready) await sleep(25);
}

/** One that runs in another container is left to end with it. */
export async function stopPostmaster(installation: Installation, folder: string): Promise<void> {
  const postmaster = recordedPostmaster(folder);
  if (!postmaster || !isVisible(postmaster)) return;
  // SIGINT is PostgreSQL's fast, clean shutdown. pg_ctl can send it on Windows too.
  spawnSync(
    join(installation.binFolder, 'pg_ctl'),
    ['kill', 'INT', String(postmaster.pid)],
    installation.account,
  );
  while (isVisible(postmaster)) await sleep(25);
}
