import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { packageRoot } from '@/lib/platform/config/package-root';
import { createCluster, freePort } from '@/lib/platform/embedded-postgres/cluster';
import type { Installation } from '@/lib/platform/embedded-postgres/installation';
import { sql } from '@/test/support/postgres';
import { temporaryFolder, waitFor } from '@/test/support/server';
import type { Stage } from './stage';

export type Workers = 'one core' | 'default';
/** Gives the ids of the 100 vectors nearest to the query, nearest first. */
export type ExactScan = (query: Uint8Array, workers: Workers) => Promise<number[]>;

const BITS = 384;
const BATCH = 20_000;
/** PostgreSQL refuses to run as root. */
const account = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;

/**
 * The account may be unable to reach the checkout, and these programs do not work from a copy. So each run installs
 * them in its own folder, from the packages that micromamba keeps.
 */
function install(folder: string): Installation {
  const script = join(packageRoot(), 'scripts', 'bench-peers.mjs');
  execFileSync(process.execPath, [script, 'pgvector', folder], { stdio: 'inherit' });
  return { binFolder: join(folder, 'pgvector', 'bin'), account, creator: account };
}

/** Gives its URL. */
async function startPostgres(stage: Stage): Promise<string> {
  const folder = temporaryFolder();
  stage.atEnd(() => rmSync(folder, { recursive: true }));
  chmodSync(folder, 0o755);
  const installation = install(folder);
  const [data, password, port] = [join(folder, 'data'), randomBytes(16).toString('hex'), await freePort()];
  createCluster(installation, data, password);

  const settings = [
    `port=${port}`,
    'listen_addresses=127.0.0.1',
    'unix_socket_directories=',
    // A million rows take about 90 MB. A scan buffers a table only if it fills under a quarter of these.
    'shared_buffers=2GB',
  ];
  const child = spawn(
    join(installation.binFolder, 'postgres'),
    ['-D', data, ...settings.flatMap((setting) => ['-c', setting])],
    {
      ...account,
      cwd: folder,
      env: { NODE_ENV: 'production', LC_ALL: 'C' },
      stdio: ['ignore', 'ignore', 'pipe'],
    },
  );
  let log = '';
  child.stderr.on('data', (text) => (log = (log + text).slice(-2000)));
  const closed = once(child, 'close');
  stage.atEnd(() => (child.kill('SIGINT'), closed));
  const url = `postgresql://postgres:${password}@127.0.0.1:${port}/postgres`;
  await waitFor("pgvector's PostgreSQL to answer", () => {
    if (child.exitCode !== null) throw new Error(`pgvector's PostgreSQL exited: ${log}`);
    return sql(url, 'SELECT').catch(() => false);
  });
  return url;
}

async function connect(stage: Stage, url: string): Promise<pg.Client> {
  const client = new pg.Client(url);
  await client.connect();
  stage.atEnd(() => client.end());
  return client;
}

/** As PostgreSQL reads a string of bits in hexadecimal. */
function asBits(signs: Uint8Array): string {
  return `x${Buffer.from(signs).toString('hex')}`;
}

async function load(client: pg.Client, signs: Iterable<Uint8Array>): Promise<void> {
  await client.query('CREATE EXTENSION vector');
  await client.query(`CREATE UNLOGGED TABLE signs (id integer NOT NULL, bits bit(${BITS}) NOT NULL)`);
  const batch: string[] = [];
  let loaded = 0;
  async function send(): Promise<void> {
    await client.query(
      `INSERT INTO signs SELECT $1 + place - 1, bits FROM unnest($2::varbit[]) WITH ORDINALITY AS batch (bits, place)`,
      [loaded, `{${batch.join()}}`],
    );
    loaded += batch.splice(0).length;
  }
  for (const each of signs) if (batch.push(asBits(each)) === BATCH) await send();
  await send();
  await client.query('VACUUM (FREEZE, ANALYZE) signs');
  await client.query('CHECKPOINT');
}

/** Loads the 48-byte vectors, with ids from 0, into a PostgreSQL of their own. There is no index, so scans are exact. */
export async function startPgvector(stage: Stage, signs: Iterable<Uint8Array>): Promise<ExactScan> {
  const url = await startPostgres(stage);
  // One connection for each, so that no query's time includes changing the setting.
  const clients = { 'one core': await connect(stage, url), default: await connect(stage, url) };
  await clients['one core'].query('SET max_parallel_workers_per_gather = 0');
  await load(clients.default, signs);
  return async (query, workers) => {
    const { rows } = await clients[workers].query<{ id: number }>(
      'SELECT id FROM signs ORDER BY bits <~> $1 LIMIT 100',
      [asBits(query)],
    );
    return rows.map(({ id }) => id);
  };
}
