import type { Pool } from 'pg';
import { errorCode } from '@/lib/platform/errors/startup-error';

export const FINGERPRINT = 'root_key_fingerprint';
/** Tells apart two databases that share a root key. */
export const INSTALLATION = 'installation_id';
/** Present in a database that `restore` filled. */
export const RESTORED = 'restored';
export const ENCRYPTION_BEGUN = 'encryption_begun';
export const ENCRYPTION_DONE = 'encryption_done';

const UNDEFINED_TABLE = '42P01';

/** Also works before the first migration, so that the root key is checked before anything changes. */
export async function readFact(pool: Pool, name: string): Promise<string | undefined> {
  try {
    return (await pool.query<{ value: string }>('SELECT value FROM fact WHERE name = $1', [name])).rows[0]
      ?.value;
  } catch (error) {
    if (errorCode(error) === UNDEFINED_TABLE) return undefined;
    throw error;
  }
}

/** Returns the value that stands, which is the first one ever written. */
export async function writeFactOnce(pool: Pool, name: string, value: string): Promise<string | undefined> {
  await pool.query('INSERT INTO fact (name, value) VALUES ($1, $2) ON CONFLICT DO NOTHING', [name, value]);
  return readFact(pool, name);
}
