import { deriveKeys, type Keys } from '@/lib/platform/crypto/keys';
import { recordedPostmaster } from '@/lib/platform/embedded-postgres/cluster';
import { openEmbeddedDatabase } from '@/lib/platform/embedded-postgres/embedded-database';
import { randomBytes } from 'node:crypto';
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { temporaryFolder, type TestServer } from './server';

export interface Postgres {
  superuserUrl: string;
  folder: string;
  /** The port of a pooler in transaction mode, which servers and commands then go through. */
  poolerPort?: number;
  close(): Promise<void>;
}

export async function startPostgres(): Promise<Postgres> {
  const folder = temporaryFolder();
  const { superuserUrl, close } = await openEmbeddedDatabase(folder, randomBytes(16).toString('hex'));
  return { superuserUrl, folder, close: () => close().then(() => rmSync(folder, { recursive: true })) };
}

async function connected<T>(url: string, work: (client: pg.Client) => Promise<T>): Promise<T> {
  const client = new pg.Client(url);
  await client.connect();
  return work(client).finally(() => client.end());
}

export function sql<Row = Record<string, unknown>>(
  url: string,
  text: string,
  values?: unknown[],
): Promise<Row[]> {
  return connected(url, async (client) => (await client.query(text, values)).rows as Row[]);
}

/** For a cluster that will be thrown away. The crash tests start clusters of their own, which keep their promises. */
export async function makeCheap(superuserUrl: string): Promise<void> {
  for (const setting of ['fsync', 'full_page_writes', 'autovacuum'])
    await sql(superuserUrl, `ALTER SYSTEM SET ${setting} = off`);
  await sql(superuserUrl, 'SELECT pg_reload_conf()');
}

export interface TestDatabase {
  /** Settings for a server or command. The role owns the database and is no superuser. */
  env: { DATABASE_URL: string; MNEMOSYNE_DATA_DIR: string; MNEMOSYNE_DATABASE_POOLER?: string };
  /** For a test to look behind row-level security. */
  superuserUrl: string;
}

/** An empty database, or a copy of one that nothing is connected to, with its root key. */
export async function createDatabase(
  { superuserUrl, folder, poolerPort }: Omit<Postgres, 'close'>,
  original?: TestDatabase,
): Promise<TestDatabase> {
  const name = `test_${randomBytes(6).toString('hex')}`;
  const template = original ? new URL(original.superuserUrl).pathname.slice(1) : 'template1';
  await sql(superuserUrl, `CREATE DATABASE ${name} OWNER mnemosyne TEMPLATE ${template}`);
  if (original) cpSync(original.env.MNEMOSYNE_DATA_DIR, join(folder, name), { recursive: true });
  const asSuperuser = superuserUrl.replace(/\/postgres$/, `/${name}`);
  const url = Object.assign(
    new URL(asSuperuser),
    { username: 'mnemosyne' },
    poolerPort && { port: poolerPort },
  );
  return {
    env: {
      DATABASE_URL: url.href,
      ...(poolerPort && { MNEMOSYNE_DATABASE_POOLER: 'transaction' }),
      MNEMOSYNE_DATA_DIR: join(folder, name),
    },
    superuserUrl: asSuperuser,
  };
}

/** Every row of every table as text, with binary columns readable. */
export function dumpTables(url: string, except: string[] = []): Promise<Record<string, string>> {
  return connected(url, async (client) => {
    const dump: Record<string, string> = {};
    const tables = await client.query<{ name: string }>(
      "SELECT tablename AS name FROM pg_tables WHERE schemaname = 'public' AND tablename <> ALL ($1) ORDER BY 1",
      [except],
    );
    for (const { name } of tables.rows) {
      const { rows } = await client.query<{ row: string }>(
        `SELECT to_json(t)::text AS row FROM ${name} t ORDER BY 1`,
      );
      dump[name] = rows
        .map(({ row }) =>
          row.replace(/\\\\x([0-9a-f]+)/g, (_whole, hex: string) =>
            Buffer.from(hex, 'hex').toString('latin1'),
          ),
        )
        .join('\n');
    }
    return dump;
  });
}

export function keysIn(dataDir: string): Keys {
  return deriveKeys(Buffer.from(readFileSync(join(dataDir, 'root.key'), 'utf8').trim(), 'hex'));
}

/** The embedded database of a running server, as its superuser. */
export function embeddedUrl({ env: { MNEMOSYNE_DATA_DIR: folder = '' } }: TestServer): string {
  return `postgresql://postgres:${keysIn(folder).databasePassword}@127.0.0.1:${recordedPostmaster(join(folder, 'postgres'))?.port}/mnemosyne`;
}

/** Defaults that a hosted database may have, each of which would break a server that relied on its sessions. */
export async function giveOddDefaults(superuserUrl: string, role = 'mnemosyne'): Promise<void> {
  const database = new URL(superuserUrl).pathname.slice(1);
  for (const setting of [
    "TimeZone = 'America/New_York'",
    "DateStyle = 'German, DMY'",
    "IntervalStyle = 'sql_standard'",
    "default_transaction_isolation = 'repeatable read'",
  ])
    await sql(superuserUrl, `ALTER ROLE ${role} IN DATABASE ${database} SET ${setting}`);
}
