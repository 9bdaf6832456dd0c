import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ClientBase, Pool } from 'pg';
import { packageRoot } from '@/lib/platform/config/package-root';
import { StartupError } from '@/lib/platform/errors/startup-error';
import { withClientTransaction } from './client-transaction';

// Prisma's own table, so `prisma migrate` agrees with this runner. Running the files ourselves keeps
// Prisma's downloaded engine out of an installation.
const HISTORY_TABLE = `CREATE TABLE IF NOT EXISTS _prisma_migrations (
  id varchar(36) PRIMARY KEY, checksum varchar(64) NOT NULL, finished_at timestamptz,
  migration_name varchar(255) NOT NULL, logs text, rolled_back_at timestamptz,
  started_at timestamptz NOT NULL DEFAULT now(), applied_steps_count integer NOT NULL DEFAULT 0)`;

const migrationsFolder = (): string => join(packageRoot(), 'prisma', 'migrations');

export function migrationNames(): string[] {
  return readdirSync(migrationsFolder())
    .filter((name) => /^\d/.test(name))
    .sort();
}

function migrationScript(name: string): string {
  return readFileSync(join(migrationsFolder(), name, 'migration.sql'), 'utf8');
}

const checksumOf = (script: string): string => createHash('sha256').update(script).digest('hex');

export function requireKnownMigrations(holder: string, names: string[]): void {
  const unknown = names.find((name) => !migrationNames().includes(name));
  if (unknown)
    throw new StartupError(
      `${holder} has migration ${unknown}, which this version lacks. Run a newer Mnemosyne.`,
    );
}

type Applied = { name: string; checksum: string };

async function readHistory(client: ClientBase): Promise<Applied[]> {
  const { rows } = await client.query<Applied>(
    'SELECT migration_name AS name, checksum FROM _prisma_migrations WHERE finished_at IS NOT NULL ORDER BY 1',
  );
  const names = rows.map((row) => row.name);
  requireKnownMigrations('The database', names);
  return rows;
}

export async function appliedMigrations(client: ClientBase): Promise<string[]> {
  return (await readHistory(client)).map((row) => row.name);
}

/** Such a database may lack what the migration makes now, and nothing would say so until a query failed. */
function requireUnchanged(applied: Applied[]): void {
  for (const { name, checksum } of applied) {
    // Git on Windows may have changed the line ends.
    const lines = migrationScript(name).split(/\r?\n/);
    if (['\n', '\r\n'].some((end) => checksumOf(lines.join(end)) === checksum)) continue;
    throw new StartupError(
      `The migration ${name} is not the one that was applied to this database: their checksums differ. Nothing was changed. ` +
        `Put back prisma/migrations/${name}/migration.sql as it was, and make the change in a new migration. If the data is only made up, delete its folder instead.`,
    );
  }
}

/** Applies those of `names` that are missing, in the caller's transaction. */
export async function applyMigrations(client: ClientBase, names: string[]): Promise<void> {
  await client.query(`SELECT pg_advisory_xact_lock(hashtext('mnemosyne.migrate'))`);
  await client.query(HISTORY_TABLE);
  const applied = await readHistory(client);
  requireUnchanged(applied);
  for (const name of names.filter((each) => !applied.some((row) => row.name === each))) {
    const script = migrationScript(name);
    await client.query(script);
    await client.query(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES (gen_random_uuid(), $1, $2, now(), 1)`,
      [checksumOf(script), name],
    );
  }
}

export function migrate(pool: Pool): Promise<void> {
  return withClientTransaction(pool, 'BEGIN', (client) => applyMigrations(client, migrationNames()));
}
