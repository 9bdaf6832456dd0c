import { expect, onTestFinished, test } from 'vitest';
import { Writer } from '@/test/guarantees/writer';
import { startForwarder } from '@/test/support/forwarder';
import { Person } from '@/test/support/person';
import { createDatabase, sql } from '@/test/support/postgres';
import { isAlive } from '@/test/support/processes';
import { runCommand, waitFor } from '@/test/support/server';
import { serverForTest } from '@/test/support/shared';
import { startPgbouncer, startPostgres15 } from './database-servers';

async function started(starting) {
  const program = await starting;
  onTestFinished(program.close);
  return program;
}

async function synchronousPair() {
  const primary = await started(startPostgres15());
  const standby = await started(startPostgres15({ standbyOf: primary }));
  for (const statement of [`ALTER SYSTEM SET synchronous_standby_names = '*'`, 'SELECT pg_reload_conf()'])
    await sql(primary.superuserUrl, statement);
  const following = `SELECT FROM pg_stat_replication WHERE sync_state = 'sync'`;
  await waitFor(
    'the standby to follow',
    async () => (await sql(primary.superuserUrl, following)).length === 1,
  );
  return [primary, standby];
}

async function kill({ pid, superuserUrl }) {
  const pids = [pid, ...(await sql(superuserUrl, 'SELECT pid FROM pg_stat_activity')).map((row) => row.pid)];
  for (const each of pids) if (isAlive(each)) process.kill(each, 'SIGKILL');
  await waitFor('its processes to end', () => !pids.some(isAlive));
}

test.each(['none', 'transaction'])(
  'with the pooler setting %s, a failover to a synchronous standby loses no write and revives no credential',
  async (pooler) => {
    const [primary, standby] = await synchronousPair();
    const address = await startForwarder(primary.port);
    const { port } =
      pooler === 'none' ? address : await started(startPgbouncer({ ...primary, port: address.port }, pooler));
    const database = await createDatabase(primary);
    const DATABASE_URL = Object.assign(new URL(database.env.DATABASE_URL), { port }).href;
    const env = { ...database.env, DATABASE_URL, MNEMOSYNE_DATABASE_POOLER: pooler };
    const first = await serverForTest(env);
    const second = await serverForTest({ ...env, MNEMOSYNE_PUBLIC_URL: first.url });
    const admin = await Person.setUp(first);
    const [writer, kept, revoked] = [await Writer.on(admin), await admin.token(), await admin.token()];
    const atBoth = (caller) => Promise.all([first, second].map(({ url }) => caller.at(url).mcpStatus()));

    // The standby then has the revocation on its disk, and still shows the token as working.
    const onStandby = Object.assign(new URL(database.superuserUrl), { port: standby.port }).href;
    const shownWorking = async () =>
      (
        await sql(onStandby, 'SELECT FROM token WHERE id = $1 AND revoked_at IS NULL', [revoked.id]).catch(
          () => [],
        )
      ).length === 1;
    await waitFor('the token to be replayed', shownWorking);
    await sql(standby.superuserUrl, 'SELECT pg_wal_replay_pause()');
    await admin.ok('DELETE', `/api/v1/tokens/${revoked.id}`);
    await writer.writeUntil(() => kill(primary));
    expect(await atBoth(kept)).toEqual([503, 503]);

    address.target = standby.port;
    await waitFor('the address to lead to the standby', () => sql(DATABASE_URL, 'SELECT').catch(() => false));
    expect(await shownWorking()).toBe(true);
    expect([await atBoth(revoked), await atBoth(kept), await admin.status('GET', '/healthz')]).toEqual([
      [503, 503],
      [503, 503],
      503,
    ]);

    await sql(standby.superuserUrl, 'SELECT pg_promote()');
    await waitFor('both instances to recover', async () => String(await atBoth(kept)) === '200,200');
    expect(await atBoth(revoked)).toEqual([401, 401]);
    await writer.check(onStandby);
    await admin.at(second.url).library('After', { note: 'medlar' });
    expect(await runCommand(['audit', 'verify'], env)).toMatchObject({ code: 0 });
  },
);
