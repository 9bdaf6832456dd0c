import { randomUUID } from 'node:crypto';
import { rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { WRONG_KEY } from '@/lib/platform/crypto/root-secret';
import { errorCode, StartupError } from '@/lib/platform/errors/startup-error';
import { freePort, isVisible, recordedPostmaster, startPostmaster, stopPostmaster } from './cluster';
import type { Installation } from './installation';
import { tryLock } from './kernel-lock';

export interface Cluster {
  installation: Installation;
  folder: string;
  password: string;
}

const START_ATTEMPTS = 10;
/** After a crash, the old processes take a moment to notice and let go of the lock. */
const PATIENCE_MS = 5000;
const INVALID_PASSWORD = '28P01';
const STARTING_OR_STOPPING = '57P03';

export const PRESENCE = 'mnemosyne-presence';
export const runningLock = (folder: string): string => join(dirname(folder), 'running.lock');
export const urlOf = (name: string, password: string, port: number): string =>
  `postgresql://${name}:${password}@127.0.0.1:${port}/${name}`;

/** A copy of a live folder records the original's port, and has its password too. */
async function runsOn(client: pg.Client, folder: string): Promise<boolean> {
  const mark = `mark-${randomUUID()}`;
  writeFileSync(join(folder, mark), '');
  try {
    return (await client.query('SELECT WHERE (pg_stat_file($1, true)).size = 0', [mark])).rowCount === 1;
  } finally {
    rmSync(join(folder, mark));
  }
}

/** Tries the port that the folder records. `silent` is a process that is there and does not answer. */
async function reach({
  folder,
  password,
}: Cluster): Promise<pg.Client | 'absent' | 'silent' | 'busy' | 'wrong key'> {
  const recorded = recordedPostmaster(folder);
  if (!recorded) return 'absent';
  const client = new pg.Client({
    connectionString: urlOf('postgres', password, recorded.port),
    application_name: PRESENCE,
    connectionTimeoutMillis: PATIENCE_MS,
  }).on('error', () => {});
  try {
    await client.connect();
    if (await runsOn(client, folder)) return client;
    await client.end();
    return 'absent';
  } catch (error) {
    await client.end();
    if (errorCode(error) === INVALID_PASSWORD) return 'wrong key';
    if (errorCode(error) === STARTING_OR_STOPPING) return 'busy';
    return isVisible(recorded) ? 'silent' : 'absent';
  }
}

/**
 * Connects, as the superuser, to the PostgreSQL that runs on the folder. It starts one only while it holds the lock
 * that a running one would hold, and refuses if the holder is out of reach. `port` is the one to start on.
 */
export async function reachOrStart(cluster: Cluster, port?: number): Promise<pg.Client> {
  const { installation, folder } = cluster;
  let deadline = Date.now() + PATIENCE_MS;
  for (let attempts = 0; ;) {
    const found = await reach(cluster);
    if (typeof found !== 'string') return found;
    if (found === 'wrong key') {
      if (attempts > 0) await stopPostmaster(installation, folder);
      throw new StartupError(WRONG_KEY, 2);
    }
    if (attempts === START_ATTEMPTS)
      throw new StartupError(`The embedded database did not start. See ${folder}.log.`);

    const lock = found === 'absent' ? tryLock(runningLock(folder)) : undefined;
    if (!lock && found !== 'busy' && Date.now() > deadline)
      throw new StartupError(
        `The database in ${dirname(folder)} is running where this process cannot reach it, such as in another container. ` +
          'Run the command there, with "docker exec". Nothing was changed.',
      );
    if (!lock || attempts > 0) await sleep(300);
    if (lock) {
      attempts++;
      try {
        // A server that has lost its database still looks for it on the old port.
        const chosen = port ?? (await freePort(recordedPostmaster(folder)?.port).catch(() => freePort()));
        await startPostmaster(installation, folder, chosen, lock);
      } finally {
        lock.release();
      }
    }
    if (lock || found === 'busy') deadline = Date.now() + PATIENCE_MS;
  }
}
