import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { packageRoot } from '@/lib/platform/config/package-root';
import { migrationNames } from '@/lib/platform/db/migrate';
import { ourTables } from '@/lib/platform/db/tables';
import { freePort } from '@/lib/platform/embedded-postgres/cluster';
import { dumpTables, sql } from '@/test/support/postgres';
import { runCommand } from '@/test/support/server';
import { database, inspect, ownDatabase } from '@/test/support/shared';

test('lib/platform/db/tables.ts lists every table, each after those that it refers to', async () => {
  const client = new pg.Client(database.superuserUrl);
  await client.connect();
  onTestFinished(() => client.end());
  const listed = await ourTables(client, migrationNames());
  const present = await inspect(
    "SELECT tablename FROM pg_tables WHERE schemaname = 'public' AND tablename <> '_prisma_migrations'",
  );
  expect(listed.toSorted()).toEqual(present.map(({ tablename }) => tablename).sort());

  const references = await inspect(
    "SELECT conrelid::regclass::text AS child, confrelid::regclass::text AS parent FROM pg_constraint WHERE contype = 'f' AND NOT condeferrable",
  );
  expect(references.length).toBeGreaterThan(20);
  expect(references.filter(({ child, parent }) => listed.indexOf(child) < listed.indexOf(parent))).toEqual(
    [],
  );
});

test('a database whose migration has another checksum is refused and left alone, unless only its line ends differ', async () => {
  const { env, superuserUrl } = await ownDatabase();
  const name = migrationNames()[1];
  const script = readFileSync(join(packageRoot(), 'prisma', 'migrations', name, 'migration.sql'), 'utf8');
  const record = (text) =>
    sql(superuserUrl, 'UPDATE _prisma_migrations SET checksum = $1 WHERE migration_name = $2', [
      createHash('sha256').update(text).digest('hex'),
      name,
    ]);

  await record(`${script}ALTER TABLE fact ADD note text;`);
  const before = await dumpTables(superuserUrl);
  for (const command of [
    ['serve', '--port', String(await freePort())],
    ['users', 'list'],
  ])
    expect(await runCommand(command, env)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(`^The migration ${name} .* checksums differ.*\n$`),
    });
  expect(await dumpTables(superuserUrl)).toEqual(before);

  await record(script.replaceAll('\n', '\r\n'));
  expect(await runCommand(['users', 'list'], env)).toMatchObject({ code: 0 });
});
