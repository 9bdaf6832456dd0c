import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { WRONG_KEY } from '@/lib/platform/crypto/root-secret';
import { errorCode, StartupError } from '@/lib/platform/errors/startup-error';
import {
  createCluster,
  freePort,
  runningPostmaster,
  startPostmaster,
  stopPostmaster,
  type Postmaster,
} from './cluster';
import { findInstallation, type Installation } from './installation';
import { lockHolder, tryLock } from './process-lock';

export interface EmbeddedDatabase {
  /** Connects as an ordinary role, which row-level security binds. */
  url: string;
  superuserUrl: string;
  /** Starts the database again, on the same port, if it has died. */
  revive(): Promise<void>;
  close(): Promise<void>;
}

const NAME = 'mnemosyne';
const START_ATTEMPTS = 10;
const INVALID_PASSWORD = '28P01';

const clusterFolder = (dataDir: string): string => join(dataDir, 'postgres');
const serveLock = (dataDir: string): string => join(dataDir, 'serve.lock');

export function hasCluster(dataDir: string): boolean {
  return existsSync(clusterFolder(dataDir));
}

/** Claims the data folder for one `serve`, and gives the function that frees it. */
export function claimDataFolder(dataDir: string): () => void {
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  const release = tryLock(serveLock(dataDir));
  if (release) return release;
  throw new StartupError(
    `The data folder ${dataDir} is in use by another Mnemosyne (process ${lockHolder(serveLock(dataDir))}). Stop that one, or set MNEMOSYNE_DATA_DIR.`,
  );
}

/** Commands and the server start and stop the same database, one at a time. */
async function exclusively<T>(dataDir: string, work: () => Promise<T>): Promise<T> {
  let release;
  while (!(release = tryLock(join(dataDir, 'postgres.lock')))) await sleep(50);
  try {
    return await work();
  } finally {
    release();
  }
}

/** Adopts a database that is already running, such as one left by a killed server. */
async function ensureRunning(installation: Installation, folder: string, port?: number): Promise<Postmaster> {
  for (let attempt = 0; attempt < START_ATTEMPTS;) {
    const postmaster =
      runningPostmaster(folder) ?? (await startPostmaster(installation, folder, port ?? (await freePort())));
    if (postmaster?.ready) return postmaster;
    // After a crash, PostgreSQL refuses to start until the old backends have gone.
    if (!postmaster) attempt++;
    await sleep(300);
  }
  throw new StartupError(`The embedded database did not start. See ${folder}.log.`);
}

async function connect(url: string): Promise<pg.Client> {
  const client = new pg.Client(url).on('error', () => {});
  await client.connect().catch((error: unknown) => {
    throw errorCode(error) === INVALID_PASSWORD ? new StartupError(WRONG_KEY, 2) : error;
  });
  return client;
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
    `SELECT FROM pg_stat_activity WHERE application_name = 'mnemosyne-presence' AND pid <> pg_backend_pid()`,
  );
  return others.then(
    ({ rowCount }) => rowCount !== 0,
    () => false,
  );
}

export async function openEmbeddedDatabase(dataDir: string, password: string): Promise<EmbeddedDatabase> {
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  const folder = clusterFolder(dataDir);
  const installation = await findInstallation(folder);

  return exclusively(dataDir, async () => {
    if (!hasCluster(dataDir)) createCluster(installation, folder, password);
    const wasRunning = runningPostmaster(folder) !== undefined;
    const { port } = await ensureRunning(installation, folder);
    const urlOf = (name: string): string => `postgresql://${name}:${password}@127.0.0.1:${port}/${name}`;

    const presence = await connect(`${urlOf('postgres')}?application_name=mnemosyne-presence`).catch(
      async (error: unknown) => {
        if (!wasRunning) await stopPostmaster(installation, folder);
        throw error;
      },
    );
    await ensureRoleAndDatabase(presence, password);

    return {
      url: urlOf(NAME),
      superuserUrl: urlOf('postgres'),
      async revive() {
        if (!runningPostmaster(folder))
          await exclusively(dataDir, () => ensureRunning(installation, folder, port));
      },
      close: () =>
        exclusively(dataDir, async () => {
          const server = lockHolder(serveLock(dataDir));
          const needed = (server !== undefined && server !== process.pid) || (await hasOtherUsers(presence));
          await presence.end();
          if (!needed) await stopPostmaster(installation, folder);
        }),
    };
  });
}
