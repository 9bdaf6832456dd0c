import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { deriveKeys } from '@/lib/platform/crypto/keys';
import { withClientTransaction } from '@/lib/platform/db/client-transaction';
import { createPool } from '@/lib/platform/db/pool';
import { migrationNames } from '@/lib/platform/db/migrate';
import { readBackupFile } from '@/lib/oversight/maintenance/backup-file';
import { loadBackup } from '@/lib/oversight/maintenance/restore';
import { Caller } from '@/test/support/caller';
import { connectionOf } from '@/test/support/oauth-client';
import { Person } from '@/test/support/person';
import { createDatabase } from '@/test/support/postgres';
import { runCommand } from '@/test/support/server';
import { folderForTest, postgres, serverForTest } from '@/test/support/shared';

// Each folder is what one version stored: its backup, unzipped, and the secrets that it issued for that made-up data.
const STORED = join(import.meta.dirname, 'stored');

function openStored(name) {
  const folder = folderForTest();
  const known = JSON.parse(readFileSync(join(STORED, name, 'known.json'), 'utf8'));
  const [file, keyFile] = [join(folder, 'backup.gz'), join(folder, 'root.key')];
  writeFileSync(file, gzipSync(readFileSync(join(STORED, name, 'backup.jsonl'))));
  writeFileSync(keyFile, known.root_key);
  return { known, file, keyFile };
}

async function expectWorking(env, known) {
  const { url } = await serverForTest(env);
  for (const { secret, results } of known.working)
    expect((await new Caller(url, secret).tool('search', { query: known.query })).results).toMatchObject(
      results,
    );
  for (const secret of known.ended) expect(await new Caller(url, secret).mcpStatus()).toBe(401);

  const admin = await Person.signIn(url, 'admin');
  // Versions that did not record an issuer left it in the audit trail.
  const [{ data: tokens }, { data: teams }] = [
    await admin.ok('GET', '/api/v1/tokens'),
    await admin.ok('GET', '/api/v1/teams'),
  ];
  expect([tokens[0], teams[0]]).toMatchObject(
    Array(2).fill({ issued_by: { kind: 'session', name: 'admin' } }),
  );

  await admin.ok('POST', '/api/v1/memories', {
    library_uid: known.working[0].results[0].library_uid,
    content: 'medlar',
  });
  expect(await (await connectionOf(admin)).finds('medlar')).toHaveLength(1);
  expect((await runCommand(['audit', 'verify'], env)).code).toBe(0);
}

test('the oldest stored data is from the first migration, and the newest from the last', () => {
  const names = readdirSync(STORED).sort();
  expect([names[0], names.at(-1)]).toEqual([migrationNames()[0], migrationNames().at(-1)]);
});

describe.each(readdirSync(STORED))('what was stored at migration %s', (name) => {
  test('opens as a database', async () => {
    const { known, file, keyFile } = openStored(name);
    const { env } = await createDatabase(postgres);
    const keys = deriveKeys(Buffer.from(known.root_key, 'hex'));
    const { migrations } = await readBackupFile(file, keys);
    expect(migrations.at(-1)).toBe(name);
    const pool = createPool({ url: env.DATABASE_URL, schema: 'public' }, 1);
    await withClientTransaction(pool, 'BEGIN', (client) =>
      loadBackup(client, file, keys, migrations),
    ).finally(() => pool.end());
    await expectWorking({ ...env, MNEMOSYNE_KEY_FILE: keyFile }, known);
  });

  test('opens as a backup', async () => {
    const { known, file, keyFile } = openStored(name);
    const env = { ...(await createDatabase(postgres)).env, MNEMOSYNE_KEY_FILE: keyFile };
    expect(await runCommand(['restore', file], env)).toMatchObject({ code: 0 });
    await expectWorking(env, known);
  });
});
