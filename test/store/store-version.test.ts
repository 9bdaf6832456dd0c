import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { migrationNames } from '@/lib/platform/db/migrate';
import { childOf, CHILDREN, sessionOf, tokenBy, TOKENS } from '@/test/support/delegation';
import { allEmbedded, WITH_MODEL } from '@/test/support/embedded';
import { addPasskey, addTotp } from '@/test/support/factors';
import { connectionOf } from '@/test/support/oauth-client';
import { teamsPath } from '@/test/support/person';
import { sql } from '@/test/support/postgres';
import { scimClient, USERS, WITH_SCIM } from '@/test/support/scim';
import { runCommand } from '@/test/support/server';
import { folderForTest, ownServer } from '@/test/support/shared';

const query = 'quince';

async function fill(admin) {
  const library_uid = await admin.workspace('orchard', {
    'quince.md': '# Quince\n\nQuinces ripen late, and keep until spring.',
    'pear.txt': 'Pears are grafted on quince stock. Café 梨',
  });
  await admin.ok('POST', '/api/v1/memories', { library_uid, content: 'Pick quince in October.' });
  const other = await admin.createPerson();
  await other.workspace('orchard', { 'private.txt': 'Our quince harvest failed.' });

  const token = await admin.token({ all_libraries: true, scopes: ['read', 'write', 'manage'] });
  const [made, revoked] = [
    await tokenBy(token, { all_libraries: true, allowed_networks: ['127.0.0.0/8'] }),
    await tokenBy(token),
  ];
  const elsewhere = await admin.token({ all_libraries: true, allowed_networks: ['192.0.2.0/24'] });
  const replaced = await admin.team(['orchard']);
  const team = admin.as((await admin.ok('POST', teamsPath(replaced.id, 'rotate/'))).jwt);
  const [grandchild, endedChild] = [await childOf(await childOf(team)), await childOf(made)];
  await admin.ok('DELETE', `${TOKENS}/${revoked.id}`);
  await admin.ok('DELETE', `${CHILDREN}/${endedChild.id}`);
  const { key, codes } = await addTotp(other);
  const { passkey } = await addPasskey(other);
  const byPasskey = other.as(
    (await other.ok('POST', '/sessions', { passkey: await passkey.answer(other) })).token,
  );
  await scimClient(admin.url).ok('POST', USERS, { userName: 'provisioned', externalId: 'p1' });
  return {
    factor: { username: other.username, key, recovery_code: codes[0] },
    working: [
      token,
      made,
      team,
      grandchild,
      await sessionOf(token),
      await connectionOf(admin),
      other,
      byPasskey,
    ],
    ended: [revoked, elsewhere, replaced, endedChild],
  };
}

// Not part of `npm test`: it writes the folder that the upgrade test opens from then on.
test('made-up data is stored under the name of the last migration', async () => {
  const { admin, database } = await ownServer({ ...WITH_MODEL, ...WITH_SCIM });
  const { working, ended, factor } = await fill(admin);
  await allEmbedded(admin);
  const known = {
    root_key: readFileSync(join(database.env.MNEMOSYNE_DATA_DIR, 'root.key'), 'utf8').trim(),
    query,
    factor,
    working: await Promise.all(
      working.map(async (caller) => ({
        secret: caller.secret,
        // A hit's url has this server's port in it.
        results: (await caller.tool('search', { query, mode: 'keyword' })).results.map((hit) => ({
          ...hit,
          url: undefined,
        })),
      })),
    ),
    ended: ended.map(({ secret }) => secret),
  };
  expect(known.working.map(({ results }) => results.length)).toEqual([3, 3, 3, 3, 3, 3, 1, 1]);

  // Short-lived credentials must still work whenever the upgrade test runs.
  for (const table of ['session', 'child_token', 'oauth_record'])
    await sql(
      database.superuserUrl,
      `UPDATE ${table} SET expires_at = '2200-01-01Z' WHERE expires_at IS NOT NULL`,
    );
  const backup = join(folderForTest(), 'backup');
  expect(await runCommand(['backup', '--no-encrypt', backup], database.env)).toMatchObject({ code: 0 });

  const folder = join(import.meta.dirname, '..', 'guarantees', 'stored', migrationNames().at(-1));
  mkdirSync(folder);
  writeFileSync(join(folder, 'backup.jsonl'), gunzipSync(readFileSync(backup)));
  writeFileSync(join(folder, 'known.json'), `${JSON.stringify(known, null, 2)}\n`);
});
