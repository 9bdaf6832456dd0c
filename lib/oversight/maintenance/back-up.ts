import type { ClientBase } from 'pg';
import type { Settings } from '@/lib/platform/config/settings';
import { deriveKeys } from '@/lib/platform/crypto/keys';
import { WRONG_KEY } from '@/lib/platform/crypto/root-secret';
import { withClientTransaction } from '@/lib/platform/db/client-transaction';
import { hasCluster } from '@/lib/platform/embedded-postgres/embedded-database';
import { FINGERPRINT, readFact } from '@/lib/platform/db/facts';
import { appliedMigrations, tablesMadeBy } from '@/lib/platform/db/migrate';
import { StartupError } from '@/lib/platform/errors/startup-error';
import { rootSecretFor, withBarePool } from '@/lib/platform/db/open-database';
import { type Batch, writeBackupFile } from './backup-file';
import { admitEveryLibrary } from './every-library';

const BATCH_ROWS: Record<string, number> = { posting: 10_000, upload_part: 2 };
const DEFAULT_BATCH_ROWS = 200;

async function* readTables(client: ClientBase, tables: string[]): AsyncGenerator<Batch> {
  for (const table of tables) {
    await client.query(
      `DECLARE copied NO SCROLL CURSOR FOR SELECT to_json(t)::text AS row FROM "${table}" t`,
    );
    for (;;) {
      const { rows } = await client.query<{ row: string }>(
        `FETCH ${BATCH_ROWS[table] ?? DEFAULT_BATCH_ROWS} FROM copied`,
      );
      if (rows.length === 0) break;
      yield { table, rows: `[${rows.map(({ row }) => row).join(',')}]` };
    }
    await client.query('CLOSE copied');
  }
}

/** Copies one snapshot, so the server may go on running. It migrates nothing, so it can be run just before an upgrade. */
export async function backUp(settings: Settings, path: string): Promise<void> {
  const nothingThere = new StartupError(
    'There is no database to back up. Set MNEMOSYNE_DATA_DIR or DATABASE_URL as the server has it.',
  );
  if (!settings.databaseUrl && !hasCluster(settings.dataDir)) throw nothingThere;
  await withBarePool(settings, async (pool) => {
    const fingerprint = await readFact(pool, FINGERPRINT);
    if (!fingerprint) throw nothingThere;
    const keys = deriveKeys(rootSecretFor(settings, true));
    if (keys.fingerprint !== fingerprint) throw new StartupError(WRONG_KEY, 2);

    await withClientTransaction(pool, 'BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY', async (client) => {
      await admitEveryLibrary(client);
      const migrations = await appliedMigrations(client);
      const tables = tablesMadeBy(migrations);
      // A table that is rewritten after the snapshot was taken would read as empty.
      await client.query(`LOCK ${tables.map((table) => `"${table}"`).join(', ')} IN ACCESS SHARE MODE`);
      await writeBackupFile(path, keys, migrations, readTables(client, tables));
    });
  });
}
