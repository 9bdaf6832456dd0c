import type { Writable } from 'node:stream';
import type { ClientBase } from 'pg';
import { CONTENT_TABLES } from '@/lib/knowledge/items/content-tables';
import type { Settings } from '@/lib/platform/config/settings';
import { withClientTransaction } from '@/lib/platform/db/client-transaction';
import { FINGERPRINT, INSTALLATION, readFact, RESTORED } from '@/lib/platform/db/facts';
import { appliedMigrations } from '@/lib/platform/db/migrate';
import { keysFor, noDatabase, withBarePool } from '@/lib/platform/db/open-database';
import { onlyRow } from '@/lib/platform/db/statements';
import { ourTables } from '@/lib/platform/db/tables';
import type { Batch } from './backup-format';
import { admitEveryLibrary } from './every-library';
import { writeBackup, writeBackupFile } from './write-backup';

const DEFAULT_BATCH_ROWS = 200;

async function* readTables(client: ClientBase, tables: string[]): AsyncGenerator<Batch> {
  for (const table of tables) {
    const batchRows = CONTENT_TABLES.find(({ name }) => name === table)?.batchRows ?? DEFAULT_BATCH_ROWS;
    await client.query(
      `DECLARE copied NO SCROLL CURSOR FOR SELECT to_json(t)::text AS row FROM "${table}" t`,
    );
    for (;;) {
      const { rows } = await client.query<{ row: string }>(`FETCH ${batchRows} FROM copied`);
      if (rows.length === 0) break;
      yield { table, rows: `[${rows.map(({ row }) => row).join(',')}]` };
    }
    await client.query('CLOSE copied');
  }
}

/** Copies one snapshot, so the server may go on running. It migrates nothing, so it can be run just before an upgrade. */
export async function backUp(settings: Settings, target: string | Writable, encrypt: boolean): Promise<void> {
  await withBarePool(settings, 'use', async (pool) => {
    const fingerprint = await readFact(pool, FINGERPRINT);
    if (!fingerprint) throw noDatabase(settings);
    const installation = await readFact(pool, INSTALLATION);
    const restored = (await readFact(pool, RESTORED)) !== undefined;
    const keys = keysFor(settings, fingerprint);

    await withClientTransaction(pool, 'BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY', async (client) => {
      await admitEveryLibrary(client);
      const migrations = await appliedMigrations(client);
      const tables = await ourTables(client, migrations);
      // A table that is rewritten after the snapshot was taken would read as empty.
      await client.query(`LOCK ${tables.map((table) => `"${table}"`).join(', ')} IN ACCESS SHARE MODE`);
      const { rows } = await client.query<{ place: string }>(
        `SELECT oid || '/' || 'fact'::regclass::oid AS place FROM pg_database WHERE datname = current_database()`,
      );
      const contents = {
        migrations,
        installation,
        place: onlyRow(rows).place,
        batches: readTables(client, tables),
      };
      await (typeof target === 'string'
        ? writeBackupFile(target, keys, contents, { encrypt, restored })
        : writeBackup(target, keys, contents, encrypt));
    });
  });
}
