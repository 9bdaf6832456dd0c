import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect } from 'vitest';
import { readBackupFile } from '@/lib/oversight/maintenance/backup-file';
import { loadBackup } from '@/lib/oversight/maintenance/restore';
import { deriveKeys } from '@/lib/platform/crypto/keys';
import { withClientTransaction } from '@/lib/platform/db/client-transaction';
import { createPool } from '@/lib/platform/db/pool';
import { createDatabase } from '@/test/support/postgres';
import { runCommand } from '@/test/support/server';
import { postgres } from '@/test/support/shared';

/** `stored` holds what one version stored: its backup, unzipped, and what is known about that made-up data. */
async function prepare(stored) {
  // It goes with the tests' own PostgreSQL.
  const folder = mkdtempSync(join(postgres.folder, 'stored-'));
  const known = JSON.parse(readFileSync(join(stored, 'known.json'), 'utf8'));
  const [file, keyFile] = [join(folder, 'backup.gz'), join(folder, 'root.key')];
  writeFileSync(file, gzipSync(readFileSync(join(stored, 'backup.jsonl'))));
  writeFileSync(keyFile, known.root_key);
  const { env, superuserUrl } = await createDatabase(postgres);
  return { known, file, superuserUrl, env: { ...env, MNEMOSYNE_KEY_FILE: keyFile } };
}

/** Gives a database as that version left it, with no later migration. */
export async function asDatabase(stored) {
  const { file, ...opened } = await prepare(stored);
  const keys = deriveKeys(Buffer.from(opened.known.root_key, 'hex'));
  const { migrations } = await readBackupFile(file, keys);
  const pool = createPool({ url: opened.env.DATABASE_URL, schema: 'public' }, 1);
  await withClientTransaction(pool, 'BEGIN', (client) => loadBackup(client, file, keys, migrations)).finally(
    () => pool.end(),
  );
  return { ...opened, migrations };
}

export async function asBackup(stored) {
  const { file, ...opened } = await prepare(stored);
  expect(await runCommand(['restore', file], opened.env)).toMatchObject({ code: 0 });
  return { ...opened, file };
}
