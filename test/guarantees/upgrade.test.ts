import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { migrationNames } from '@/lib/platform/db/migrate';
import { Caller } from '@/test/support/caller';
import { statusesOf } from '@/test/support/delegation';
import { allEmbedded, WITH_MODEL } from '@/test/support/embedded';
import { stepNow, totpCode } from '@/test/support/factors';
import { connectionOf } from '@/test/support/oauth-client';
import { PASSWORD, Person } from '@/test/support/person';
import { GROUPS, scimClient, WITH_SCIM } from '@/test/support/scim';
import { runCommand, startServer } from '@/test/support/server';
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

describe.each([
  ['database', asDatabase],
  ['backup', asBackup],
])("the second release's %s", (_name, open) => {
  let env, known, url, admin, owner;
  beforeAll(async () => {
    ({ env, known } = await open(join(STORED, '0012_oversight.f75924e')));
    const server = await startServer({ ...env, ...WITH_SCIM });
    url = server.url;
    [admin, owner] = [await Person.signIn(url, 'admin'), await Person.signIn(url, known.owner)];
    return () => server.stop();
  });

  test.each([
    ['listing', 'ingest', ['listed'], [202, 404]],
    ['detached', 'ingest', ['listed'], [202, 404]],
    ['with_tools', 'ingest', [], [404, 404]],
    ['issued_jwt', 'manage', [], [202, 202]],
    ['attached', 'manage', [], [202, 202]],
  ])(
    'has a limited token with manage, %s, which gets %s, reaches %j and is reported',
    async (name, scope, reached, statuses) => {
      const { id, secret } = known.tokens[name];
      const token = new Caller(url, secret);
      expect([(await token.ok('GET', '/session')).scopes, await token.reaches()]).toEqual([
        ['read', 'write', scope],
        reached.map((each) => known.libraries[each]),
      ]);
      const send = (workspace_id) =>
        token.status('POST', '/library/api/ingest/', { workspace_id, content: name });
      expect([await send('listed'), await send('other')]).toEqual(statuses);
      expect((await owner.ok('GET', `/api/v1/audit?target_id=${id}&action=token_update`)).data).toMatchObject(
        [{ outcome: 'upgraded', details: { scopes: ['read', 'write', scope] } }],
      );
      expect((await owner.ok('GET', '/api/v1/attention')).tokens_changed_at_upgrade.data).toContainEqual(
        expect.objectContaining({
          credential: expect.objectContaining({ id }),
          kept_manage: scope === 'manage',
        }),
      );
    },
  );

  test('knows which admin was shown which JWT', async () => {
    const teams = Object.values(known.teams).map(({ secret }) => new Caller(url, secret));
    expect(await statusesOf(teams)).toEqual([200, 200, 200]);
    expect((await owner.ok('GET', '/api/v1/attention')).teams_to_rotate_soon.data).toMatchObject([
      { id: known.teams.seen_by_former_admin.id },
    ]);
    expect(
      await admin.status('POST', '/api/v1/invitations/check', { secret: known.reset_link_by_token }),
    ).toBe(403);
    await admin.ok('PATCH', `/api/v1/users/${known.admin}`, { active: false });
    expect(await statusesOf(teams)).toEqual([200, 401, 200]);
  });

  test('knows who disabled each user and who made each group, and pauses nobody yet', async () => {
    const { data } = await admin.ok('GET', '/api/v1/users?status=disabled&role=user');
    expect(Object.fromEntries(data.map(({ username, disabled_by }) => [username, disabled_by]))).toEqual({
      deleted: ['scim', 'deleted'],
      deactivated: ['scim'],
      disabled: ['admin'],
    });
    const scim = scimClient(url);
    for (const { id } of (await scim.ok('GET', GROUPS)).Resources) await scim.ok('DELETE', `${GROUPS}/${id}`);
    expect((await admin.ok('GET', '/api/v1/groups')).data).toMatchObject([{ name: 'By hand' }]);
    expect(await new Caller(url, known.token_of_visitor).mcpStatus()).toBe(200);
    expect((await runCommand(['audit', 'verify'], env)).code).toBe(0);
  });
});

test('a copy does not replace a backup of the first release, which names no installation', async () => {
  const { env, file } = await asBackup(join(STORED, '0005_small_jobs.d0fa5d3'));
  expect((await runCommand(['backup', file], env)).stderr).toContain('another installation');
});
