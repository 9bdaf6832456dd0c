import pg, { type ClientBase } from 'pg';
import type { AnyAuditEntry } from '@/lib/access/audit/record-audit';
import { giveToFolderOwner } from '@/lib/platform/config/data-folder';
import type { Settings } from '@/lib/platform/config/settings';
import { deriveKeys, type Keys } from '@/lib/platform/crypto/keys';
import { defaultKeyFile, readRootSecret } from '@/lib/platform/crypto/root-secret';
import { withClientTransaction } from '@/lib/platform/db/client-transaction';
import { INSTALLATION, RESTORED } from '@/lib/platform/db/facts';
import { applyMigrations, migrationNames, requireKnownMigrations } from '@/lib/platform/db/migrate';
import { withBarePool } from '@/lib/platform/db/open-database';
import { ourTables } from '@/lib/platform/db/tables';
import { StartupError } from '@/lib/platform/errors/startup-error';
import { readBackupFile } from './backup-file';
import type { BackupHeader } from './backup-format';
import { admitEveryLibrary } from './every-library';

async function requireEmpty(client: ClientBase): Promise<void> {
  // This takes the migration lock, so a server that is starting cannot make its tables after the check.
  await applyMigrations(client, []);
  const { rows } = await client.query<{ name: string }>(
    `SELECT tablename AS name FROM pg_tables WHERE schemaname = current_schema() AND tablename <> '_prisma_migrations' ORDER BY 1 LIMIT 1`,
  );
  if (rows[0]) {
    throw new StartupError(
      `The database is not empty: it has the table ${rows[0].name}. Nothing was changed. Restore into a new database or data folder, before a server first starts on it.`,
    );
  }
}

async function advanceSequences(client: ClientBase): Promise<void> {
  const { rows } = await client.query<{ statement: string }>(
    `SELECT format('SELECT setval(%L, max(%I)) FROM %I', pg_get_serial_sequence(quote_ident(table_name), column_name), column_name, table_name) AS statement
     FROM information_schema.columns WHERE table_schema = current_schema() AND column_default LIKE 'nextval(%'`,
  );
  for (const { statement } of rows) await client.query(statement);
}

/** Rebuilds the database as it was when the backup was made, at that version's migrations, in the caller's transaction. */
export async function loadBackup(
  client: ClientBase,
  path: string,
  keys: Keys | undefined,
  migrations: string[],
): Promise<void> {
  await requireEmpty(client);
  await applyMigrations(client, migrations);
  let previous: string | undefined;
  await readBackupFile(path, keys, async ({ table, rows }) => {
    // The libraries come before their content, so by then all of them are admitted.
    if (table !== previous) await admitEveryLibrary(client);
    previous = table;
    await client.query(`INSERT INTO "${table}" SELECT * FROM json_populate_recordset(NULL::"${table}", $1)`, [
      rows,
    ]);
  });
  await admitEveryLibrary(client);
  await advanceSequences(client);
}

/** Child tokens end with their roots. Passwords and second factors stay, so that people can sign in and start again. */
async function endEveryCredential(client: ClientBase): Promise<void> {
  for (const table of ['token', 'session', 'connection'])
    await client.query(`UPDATE ${table} SET revoked_at = now() WHERE revoked_at IS NULL`);
  await client.query(
    `UPDATE team SET active_jti = NULL, active_kid = NULL, previous_jti = NULL, previous_kid = NULL, previous_until = NULL, rotate_by = NULL, version = version + 1`,
  );
  for (const table of ['invitation', 'setup_link']) await client.query(`DELETE FROM ${table}`);
  const entry: AnyAuditEntry = {
    action: 'restore_end_access',
    outcome: 'ended',
    targetId: 'server',
    ownerId: null,
  };
  await client.query('INSERT INTO pending_audit (entry) VALUES ($1)', [JSON.stringify(entry)]);
}

/** The copy is an installation of its own, so that its backups never replace the original's. */
async function markAsCopy(client: ClientBase): Promise<void> {
  await client.query(
    `INSERT INTO fact (name, value) VALUES ($1, gen_random_uuid()), ($2, 'yes') ON CONFLICT (name) DO UPDATE SET value = excluded.value`,
    [INSTALLATION, RESTORED],
  );
}

/** The whole file is checked before any database is opened or made, and is then loaded in one transaction. */
export async function restore(settings: Settings, path: string, endAccess = false): Promise<BackupHeader> {
  const secret = readRootSecret(settings);
  const keys = secret && deriveKeys(secret);
  const header = await readBackupFile(path, keys);
  requireKnownMigrations('The backup', header.migrations);
  await withBarePool(settings, 'fill', async (pool, { schema }) => {
    const tables = await withClientTransaction(pool, 'BEGIN', async (client) => {
      await loadBackup(client, path, keys, header.migrations);
      await applyMigrations(client, migrationNames());
      await markAsCopy(client);
      if (endAccess) await endEveryCredential(client);
      return ourTables(client, migrationNames());
    });
    // VACUUM runs outside any transaction, so it has no search_path of ours.
    const named = tables.map((table) => `${pg.escapeIdentifier(schema)}."${table}"`);
    await pool.query(`VACUUM (ANALYZE) ${named.join(', ')}`);
  });
  giveToFolderOwner(defaultKeyFile(settings));
  return header;
}
