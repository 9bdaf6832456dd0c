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
import { connectionFor } from './connection';
import { createPool, type DatabaseAccess } from './pool';

export interface OpenDatabase {
  access: DatabaseAccess;
  embedded?: EmbeddedDatabase;
  close(): Promise<void>;
}

/** A new key is made only for a new database: beside existing data it could only be the wrong one. */
function rootSecretFor(settings: Settings, hasData: boolean): Buffer {
  const secret = readRootSecret(settings);
  if (secret) return secret;
  if (hasData)
    throw new StartupError(
      `Wrong root key: none was found, and this database needs the one that it was made with. Copy that root.key into ${settings.dataDir}, or set MNEMOSYNE_KEY_FILE or MNEMOSYNE_MNEMONIC.`,
      2,
    );
  return createRootSecret(settings);
}

/** The keys for a database with this fingerprint, or for a new one, which has none. */
export function keysFor(settings: Settings, fingerprint: string | undefined): Keys {
  const keys = deriveKeys(rootSecretFor(settings, fingerprint !== undefined));
  if (fingerprint && fingerprint !== keys.fingerprint) throw new StartupError(WRONG_KEY, 2);
  return keys;
}

/**
 * What a command may do where there is no database yet. `use` makes none, `use-or-create` does, and `fill` wants
 * an empty one.
 */
export type Intent = 'use' | 'use-or-create' | 'fill';

export function noDatabase({ databaseUrl, dataDir }: Settings): StartupError {
  return new StartupError(
    `There is no database of Mnemosyne's ${databaseUrl ? 'at DATABASE_URL' : `in ${dataDir}`}, and none was made. ` +
      'Set MNEMOSYNE_DATA_DIR or DATABASE_URL as the server has it, or run "mnemosyne serve" to start a new one.',
  );
}

/** Reaches the database in the settings, or starts the embedded one. Its tables are left as they are. */
export async function openDatabase(settings: Settings, intent: Intent): Promise<OpenDatabase> {
  const whenEmpty = intent === 'use' ? noDatabase(settings) : undefined;
  if (settings.databaseUrl) {
    const secret = intent === 'fill' ? undefined : readRootSecret(settings);
    const expected = {
      pooled: settings.pooled,
      fingerprint: secret && deriveKeys(secret).fingerprint,
      whenEmpty,
    };
    return { access: await connectionFor(settings.databaseUrl, expected), close: async () => {} };
  }
  if (whenEmpty && !hasCluster(settings.dataDir)) throw whenEmpty;
  const { databasePassword } = deriveKeys(rootSecretFor(settings, hasCluster(settings.dataDir)));
  const embedded = await openEmbeddedDatabase(settings.dataDir, databasePassword);
  try {
    return { access: await connectionFor(embedded.url, { whenEmpty }), embedded, close: embedded.close };
  } catch (error) {
    await embedded.close();
    throw error;
  }
}

/** For maintenance, which must not migrate the database by opening it. */
export async function withBarePool<T>(
  settings: Settings,
  intent: 'use' | 'fill',
  work: (pool: Pool, access: DatabaseAccess) => Promise<T>,
): Promise<T> {
  const { access, close } = await openDatabase(settings, intent);
  const pool = createPool(access, 1, intent === 'use' ? 'copying' : 'work');
  try {
    return await work(pool, access);
  } finally {
    await pool.end();
    await close();
  }
}
