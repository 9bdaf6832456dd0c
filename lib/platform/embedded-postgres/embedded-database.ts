import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { folderHolds, makeDataFolder } from '@/lib/platform/config/data-folder';
import { StartupError } from '@/lib/platform/errors/startup-error';
import { createCluster, stopPostmaster } from './cluster';
import { findInstallation } from './installation';
import { isLocked, tryLock } from './kernel-lock';
import { PRESENCE, reachOrStart, runningLock, urlOf } from './reach-or-start';

export interface EmbeddedDatabase {
  /** Connects as an ordinary role, which row-level security binds. */
  url: string;
  superuserUrl: string;
  /** Starts the database again, on the same port, if it has died. */
  revive(): Promise<void>;
  close(): Promise<void>;
}

const NAME = 'mnemosyne';
const CLUSTER = 'postgres';

const clusterFolder = (dataDir: string): string => join(dataDir, CLUSTER);
const servingLock = (dataDir: string): string => join(dataDir, 'serving.lock');

/** The data folder that this process serves. */
let claimed: string | undefined;

export function hasCluster(dataDir: string): boolean {
  return folderHolds(dataDir, CLUSTER);
}

/** Commands and the server start and stop the same database, one at a time. */
async function exclusively<T>(dataDir: string, work: () => Promise<T>): Promise<T> {
  let lock;
  while (!(lock = tryLock(join(dataDir, 'starting.lock')))) await sleep(50);
  try {
    return await work();
  } finally {
    lock.release();
  }
}

/** Claims the data folder for one `serve`, and gives the function that frees it. */
export async function claimDataFolder(dataDir: string): Promise<() => void> {
  makeDataFolder(dataDir);
  const lock = await exclusively(dataDir, async () => tryLock(servingLock(dataDir)));
  if (!lock)
    throw new StartupError(
      `The data folder ${dataDir} is in use by another Mnemosyne, perhaps in another container. Stop that one, or set MNEMOSYNE_DATA_DIR.`,
    );
  claimed = dataDir;
  return lock.release;
}

async function ensureRoleAndDatabase(client: pg.Client, password: string): Promise<void> {
  const missing = async (text: string): Promise<boolean> => (await client.query(text, [NAME])).rowCount === 0;
  if (await missing('SELECT FROM pg_roles WHERE rolname = $1'))
    await client.query(`CREATE ROLE ${NAME} LOGIN PASSWORD ${pg.escapeLiteral(password)}`);
  if (await missing('SELECT FROM pg_database WHERE datname = $1'))
    await client.query(`CREATE DATABASE ${NAME} OWNER ${NAME}`);
}

/** Each process that uses the database holds one connection under this name, and the last one out stops it. */
async function hasOtherUsers(presence: pg.Client): Promise<boolean> {
  const others = presence.query(
    `SELECT FROM pg_stat_activity WHERE application_name = '${PRESENCE}' AND pid <> pg_backend_pid()`,
  );
  return others.then(
    ({ rowCount }) => rowCount !== 0,
    () => false,
  );
}

export async function openEmbeddedDatabase(dataDir: string, password: string): Promise<EmbeddedDatabase> {
  makeDataFolder(dataDir);
  const folder = clusterFolder(dataDir);
  const installation = await findInstallation(folder);

  return exclusively(dataDir, async () => {
    if (!hasCluster(dataDir)) createCluster(installation, folder, password);
    const cluster = { installation, folder, password };
    const presence = await reachOrStart(cluster);
    const { port } = presence;
    await ensureRoleAndDatabase(presence, password);

    return {
      url: urlOf(NAME, password, port),
      superuserUrl: urlOf('postgres', password, port),
      async revive() {
        if (!isLocked(runningLock(folder)))
          await exclusively(dataDir, async () => (await reachOrStart(cluster, port)).end());
      },
      close: () =>
        exclusively(dataDir, async () => {
          const needed =
            (claimed !== dataDir && isLocked(servingLock(dataDir))) || (await hasOtherUsers(presence));
          await presence.end();
          if (!needed) await stopPostmaster(installation, folder);
        }),
    };
  });
}
