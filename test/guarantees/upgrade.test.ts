import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { migrationNames } from '@/lib/platform/db/migrate';
import { Caller } from '@/test/support/caller';
import { allEmbedded, WITH_MODEL } from '@/test/support/embedded';
import { stepNow, totpCode } from '@/test/support/factors';
import { connectionOf } from '@/test/support/oauth-client';
import { PASSWORD, Person } from '@/test/support/person';
import { runCommand } from '@/test/support/server';
import { serverForTest } from '@/test/support/shared';
import { asBackup, asDatabase } from './stored-data';

// Each folder is what one version stored, with the secrets that it issued for that made-up data.
// It is named after the last migration, and then after the commit if a release wrote it.
const STORED = join(import.meta.dirname, 'stored');

async function expectWorking(env, known) {
  const { url } = await serverForTest({ ...env, ...WITH_MODEL });
  for (const { secret, results } of known.working)
    expect(
      (await new Caller(url, secret).tool('search', { query: known.query, mode: 'keyword' })).results,
    ).toMatchObject(results);
  for (const secret of known.ended) expect(await new Caller(url, secret).mcpStatus()).toBe(401);

  if (known.factor) {
    const { username, key, recovery_code } = known.factor;
    const statuses = [];
    for (const code of [undefined, totpCode(key, stepNow() + 1), recovery_code])
      statuses.push(
        await new Caller(url).status('POST', '/sessions', { username, password: PASSWORD, code }),
      );
    expect(statuses).toEqual([401, 201, 201]);
  }

  const admin = await Person.signIn(url, 'admin');
  await allEmbedded(admin);
  const [{ secret, results }] = known.working;
  const byMeaning = await new Caller(url, secret).finds(results[0].text_preview, { mode: 'meaning' });
  expect(byMeaning[0]).toBe(results[0].source_ref);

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
  expect(await (await connectionOf(admin)).finds('medlar', { mode: 'keyword' })).toHaveLength(1);
  expect((await runCommand(['audit', 'verify'], env)).code).toBe(0);
}

test('the oldest stored data is from the first migration, and the newest from the last', () => {
  const names = readdirSync(STORED).sort();
  expect([names[0], names.at(-1)]).toEqual([migrationNames()[0], migrationNames().at(-1)]);
});

test('the same bytes that the first release read are read again, once', async () => {
  const { env } = await asDatabase(join(STORED, '0005_small_jobs'));
  const admin = await Person.signIn((await serverForTest(env)).url, 'admin');
  const [{ item_uid, library_uid }] = (await admin.tool('search', { query: 'ripen' })).results;
  const content = '# Quince\n\nQuinces ripen late, and keep until spring.';
  const send = () =>
    admin.send('POST', '/library/api/ingest/', { library_uid, source_ref: 'quince.md', content });
  const first = await send();
  expect(await admin.settled(first.body)).toMatchObject({ item_uid, warnings: [] });
  expect([first.status, (await send()).status]).toEqual([202, 200]);
});

describe.each(readdirSync(STORED))('what was stored at migration %s', (name) => {
  test('opens as a database', async () => {
    const { env, known, migrations } = await asDatabase(join(STORED, name));
    expect(migrations.at(-1)).toBe(name.split('.')[0]);
    await expectWorking(env, known);
  });

  test('opens as a backup', async () => {
    const { env, known } = await asBackup(join(STORED, name));
    await expectWorking(env, known);
  });
});
