import { beforeAll, expect, test } from 'vitest';
import { generateSecret } from '@/lib/access/credentials/secrets';
import { childOf } from '@/test/support/delegation';
import { connectionOf } from '@/test/support/oauth-client';
import { fileForm, Person } from '@/test/support/person';
import { createDatabase, dumpTables, sql } from '@/test/support/postgres';
import { longText, zip } from '@/test/support/sample-files';
import { SCIM_TOKEN, WITH_SCIM } from '@/test/support/scim';
import { startServer, waitFor } from '@/test/support/server';
import { postgres, serverForTest } from '@/test/support/shared';

const INGEST = '/library/api/ingest/';
let server, database, admin, sender, uid;

beforeAll(async () => {
  database = await createDatabase(postgres);
  server = await startServer({ ...database.env, ...WITH_SCIM });
  admin = await Person.setUp(server);
  sender = await admin.createPerson();
  uid = await sender.library('Shared notes');
  return () => server.stop();
});

const remember = (fields) =>
  sender.send('POST', '/api/v1/memories', { library_uid: uid, content: 'Note', ...fields });
const exposed = async (person, query = '') =>
  (await person.ok('GET', `/api/v1/attention${query}`)).exposed_secrets.data;
const tables = async () => Object.values(await dumpTables(database.superuserUrl)).join();

test.each([
  ['token', async (owner) => (await owner.token()).secret],
  ['session', (owner) => owner.secret],
  ['team', async (owner) => (await owner.team()).secret],
  ['child', async (owner) => (await childOf(await owner.team())).secret],
  ['oauth', async (owner) => (await connectionOf(owner)).secret],
  ['oauth', async (owner) => (await connectionOf(owner)).tokens.refresh_token],
  ['link', async ({ username }) => (await admin.ok('POST', `/api/v1/users/${username}/reset-link`)).url],
])(
  '%#: the secret of a %s is refused by its place, and its owner is told until it ends',
  async (kind, make) => {
    const owner = await admin.createPerson();
    const content = `Deploy notes\nKEY="${await make(owner)}".`;
    const { status, text } = await remember({ content });
    expect([status, text]).toEqual([400, expect.stringContaining('on line 2')]);
    expect(text + (await tables())).not.toContain(content.slice(-40, -2));
    expect([await exposed(owner), await exposed(sender)]).toMatchObject([
      [{ credential: { kind }, sent_by: sender.username, sent_in: 'memory' }],
      [],
    ]);
    await admin.ok('POST', `/api/v1/users/${owner.username}/end-access`);
    expect([
      (await remember({ content: content.replace('Deploy', 'Old') })).status,
      await exposed(await Person.signIn(server.url, owner.username)),
    ]).toEqual([201, []]);
    await sql(database.superuserUrl, 'DELETE FROM item; DELETE FROM chunk');
  },
);

test("the SCIM token is the admins' concern, and only a person dismisses a notice", async () => {
  expect((await remember({ content: SCIM_TOKEN })).status).toBe(400);
  const [notice] = await exposed(admin, '?all=true');
  expect(notice.credential.name).toBe('MNEMOSYNE_SCIM_TOKEN');
  const statuses = [];
  for (const caller of [await admin.token({ scopes: ['manage', 'admin'] }), sender, admin])
    statuses.push(await caller.status('DELETE', `/api/v1/notices/${notice.id}`));
  expect([statuses, await exposed(admin, '?all=true')]).toEqual([[403, 404, 204], []]);
});

test('no field, edit or name takes one, nor one that only waits for its user to be enabled', async () => {
  const owner = await admin.createPerson();
  const { secret } = await owner.token();
  await admin.ok('PATCH', `/api/v1/users/${owner.username}`, { active: false });
  const { id } = (await remember()).body;
  const { item_uid } = await sender.ingest({ library_uid: uid, content: 'Plain' });
  for (const [place, ...call] of [
    ['"tags"', 'POST', '/api/v1/memories', { library_uid: uid, content: 'Note', tags: [secret] }],
    [
      '"metadata"',
      'POST',
      '/api/v1/memories',
      { library_uid: uid, content: 'Note', metadata: { deep: [{ key: secret }] } },
    ],
    ['"content"', 'PUT', `/api/v1/memories/${id}`, { content: secret }],
    ['"title"', 'PATCH', `/api/v1/items/${item_uid}`, { title: secret }],
    ['"source_ref"', 'POST', INGEST, { library_uid: uid, source_ref: secret, content: 'Plain' }],
    [
      'line 3',
      'POST',
      INGEST,
      { library_uid: uid, source_ref: 'a.html', content: `<p>Seen</p>\n\n<!-- ${secret} -->` },
    ],
    // It lies across two of the upload's parts.
    [
      'line 524279',
      'POST',
      INGEST,
      fileForm(
        { library_uid: uid },
        'long.txt',
        `${'a\n'.repeat(524_278)}${secret}\n${'b\n'.repeat(600_000)}`,
      ),
    ],
  ])
    expect((await sender.send(...call)).body, place).toMatchObject({
      status: 400,
      detail: expect.stringContaining(place),
    });
  expect(await tables()).not.toContain(secret);
});

test.each([
  [
    'in an archive',
    'a.zip',
    (secret) => zip({ 'inner.txt': `${longText('filler', 400)}\n\n${secret}` }),
    'inner.txt',
  ],
  ['in UTF-16', 'a.txt', (secret) => Buffer.from(`\ufeffThe key is ${secret}`, 'utf16le'), 'in its text'],
  [
    'that is a heading',
    'a.zip',
    (secret) => zip({ 'a.md': `# ${secret}\n\n${'Some words. '.repeat(50)}` }),
    'in its text',
  ],
])(
  'one %s fails the job, which keeps neither the file nor its text',
  async (_name, filename, bytes, place) => {
    const { secret, id } = await sender.token();
    const job = await sender.upload(uid, filename, bytes(secret));
    expect(job).toMatchObject({ status: 'failed', error: expect.stringContaining(place) });
    expect(
      await sql(database.superuserUrl, 'SELECT FROM upload_part WHERE job_id = $1', [job.job_id]),
    ).toEqual([]);
    expect(await tables()).not.toContain(secret);
    expect((await exposed(sender))[0]).toMatchObject({ credential: { id }, sent_in: 'document' });
  },
);

test('what only looks like one is stored, up to a limit', async () => {
  const [header, claims] = (await sender.team()).secret.split('.');
  const fakes = (count) => Array.from({ length: count }, () => generateSecret('mnt_')).join('\n');
  const send = (content) => sender.send('POST', INGEST, { library_uid: uid, content });
  expect((await send(`${fakes(999)} ${header}.${claims}.${'A'.repeat(43)}`)).status).toBe(202);
  expect((await send(fakes(1001))).body.detail).toContain('more than 1,000');
});

test('an old notice is pruned only once its secret has ended', async () => {
  const owner = await admin.createPerson();
  const [working, ended] = [await owner.token(), await owner.token()];
  await remember({ content: `${working.secret} ${ended.secret}` });
  await owner.ok('DELETE', `/api/v1/tokens/${ended.id}`);
  await sql(database.superuserUrl, `UPDATE notice SET at = now() - interval '1 year'`);
  await serverForTest(database.env);
  await waitFor(
    'the pruning',
    async () =>
      (
        await sql(
          database.superuserUrl,
          'SELECT FROM notice JOIN app_user u ON u.id = user_id WHERE username = $1',
          [owner.username],
        )
      ).length === 1,
  );
  expect(await exposed(owner)).toMatchObject([{ credential: { id: working.id } }]);
});
