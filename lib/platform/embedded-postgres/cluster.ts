import { spawn, spawnSync, type SpawnOptions } from 'node:child_process';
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
import { StartupError } from '@/lib/platform/errors/startup-error';
import type { Installation } from './installation';
import { describeProcess, readIfPresent } from './process-lock';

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
  const { account } = installation;
  if (account) for (const path of [draft, passwordFile]) chownSync(path, account.uid, account.gid);
  try {
    const { path, options } = inFolder(installation, draft);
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
    renameSync(draft, folder);
  } finally {
    rmSync(passwordFile);
    rmSync(draft, { recursive: true, force: true });
  }
}

export function runningPostmaster(folder: string): Postmaster | undefined {
  const lines = readIfPresent(join(folder, 'postmaster.pid'))?.split('\n') ?? [];
  const pid = Number(lines[0]);
  const description = describeProcess(pid);
  if (!description || description.includes('other')) return undefined;
  return { pid, port: Number(lines[3]), ready: lines[7]?.trim() === 'ready' };
}

export function freePort(): Promise<number> {
  return new Promise((resolve, reject) => {
    const probe = createServer().once('error', reject);
    probe.listen(0, '127.0.0.1', () => {
      const { port } = probe.address() as AddressInfo;
      probe.close(() => resolve(port));
    });
  });
}

/** Resolves when PostgreSQL accepts connections, and with undefined if it exits first. */
export async function startPostmaster(
  installation: Installation,
  folder: string,
  port: number,
): Promise<Postmaster | undefined> {
  // PostgreSQL takes any live process with the recorded id, even a zombie, for a running server.
  const recorded = parseInt(readIfPresent(join(folder, 'postmaster.pid')) ?? '');
  if (recorded && !runningPostmaster(folder) && existsSync(`/proc/${recorded}`))
    rmSync(join(folder, 'postmaster.pid'), { force: true });

  const logPath = `${folder}.log`;
  const logFile = openSync(
    logPath,
    existsSync(logPath) && statSync(logPath).size > MAX_LOG_BYTES ? 'w' : 'a',
    0o600,
  );
  const { path, options } = inFolder(installation, folder);
  const args = ['-D', path, '-p', String(port), ...SERVER_SETTINGS.flatMap((setting) => ['-c', setting])];
  // Detached, so that Ctrl-C reaches only us and the database is the last thing to stop.
  const child = spawn(join(installation.binFolder, 'postgres'), args, {
    ...options,
    detached: true,
    stdio: ['ignore', logFile, logFile],
  });
  closeSync(logFile);
  let exited = false;
  child
    .once('exit', () => (exited = true))
    .once('error', () => (exited = true))
    .unref();
  while (!exited) {
    const postmaster = runningPostmaster(folder);
    if (postmaster?.ready) return postmaster;
    await sleep(25);
  }
  return undefined;
}

export async function stopPostmaster(installation: Installation, folder: string): Promise<void> {
  const postmaster = runningPostmaster(folder);
  if (!postmaster) return;
  // SIGINT is PostgreSQL's fast, clean shutdown. pg_ctl can send it on Windows too.
  spawnSync(
    join(installation.binFolder, 'pg_ctl'),
    ['kill', 'INT', String(postmaster.pid)],
    installation.account,
  );
  while (describeProcess(postmaster.pid)) await sleep(25);
}
