import type { Pool } from 'pg';
import type { Settings } from '@/lib/platform/config/settings';
import { deriveKeys, type Keys } from '@/lib/platform/crypto/keys';
import { createRootSecret, readRootSecret, WRONG_KEY } from '@/lib/platform/crypto/root-secret';
import {
  hasCluster,
  openEmbeddedDatabase,
  type EmbeddedDatabase,
} from '@/lib/platform/embedded-postgres/embedded-database';
import { StartupError } from '@/lib/platform/errors/startup-error';
import { connectionFor, createPool, type DatabaseAccess } from './connection';

export interface OpenDatabase {
  access: DatabaseAccess;
  embedded?: EmbeddedDatabase;
  close(): Promise<void>;
}

/** A new key is made only for a new database: beside existing data it could only be the wrong one. */
function rootSecretFor(settings: Settings, hasData: boolean): Buffer {
  const secret = readRootSecret(settings);
  if (secret) return secret;
  if (hasData) throw new StartupError(WRONG_KEY, 2);
  return createRootSecret(settings);
}

/** The keys for a database with this fingerprint, or for a new one, which has none. */
export function keysFor(settings: Settings, fingerprint: string | undefined): Keys {
  const keys = deriveKeys(rootSecretFor(settings, fingerprint !== undefined));
  if (fingerprint && fingerprint !== keys.fingerprint) throw new StartupError(WRONG_KEY, 2);
  return keys;
}

/** Reaches the database in the settings, or starts the embedded one. Its tables are left as they are. */
export async function openDatabase(settings: Settings): Promise<OpenDatabase> {
  if (settings.databaseUrl)
    return { access: await connectionFor(settings.databaseUrl), close: async () => {} };
  const { databasePassword } = deriveKeys(rootSecretFor(settings, hasCluster(settings.dataDir)));
  const embedded = await openEmbeddedDatabase(settings.dataDir, databasePassword);
  try {
    return { access: await connectionFor(embedded.url), embedded, close: embedded.close };
  } catch (error) {
    await embedded.close();
    throw error;
  }
}

/** For maintenance, which must not migrate the database by opening it. */
export async function withBarePool<T>(settings: Settings, work: (pool: Pool) => Promise<T>): Promise<T> {
  const { access, close } = await openDatabase(settings);
  const pool = createPool(access, 1);
  try {
    return await work(pool);
  } finally {
    await pool.end();
    await close();
  }
}
