import { expect, test } from 'vitest';
import { REFUSALS } from '@/lib/platform/errors/refusal';
import { inSeconds, TOKENS } from '@/test/support/delegation';
import { connectionOf } from '@/test/support/oauth-client';
import { teamsPath } from '@/test/support/person';
import { sql } from '@/test/support/postgres';
import { admin, inspect, newPerson, ownServer } from '@/test/support/shared';

const namesOf = ({ data }) => data.map((row) => row.name ?? row.title);

test('every credential’s effective status is what a request meets, and the filter agrees', async () => {
  const { admin, database } = await ownServer();
  const [person, leaver] = [await admin.createPerson(), await admin.createPerson()];
  const orphaned = await person.team();
  const [{ kid }] = (await admin.ok('GET', '/api/v1/signing-keys')).data;
  await admin.ok('POST', '/api/v1/signing-keys/rotate');
  await admin.ok('POST', `/api/v1/signing-keys/${kid}/retire`);
  const [expired, revoked, paused, deleted, ended] = [
    await person.token(),
    await leaver.token(),
    await person.team(),
    await leaver.team(),
    await connectionOf(person),
  ];
  await sql(database.superuserUrl, 'UPDATE token SET expires_at = now() WHERE id = $1', [expired.id]);
  await leaver.ok('DELETE', `${TOKENS}/${revoked.id}`);
  await person.ok('PATCH', teamsPath(paused.id), { paused: true });
  await leaver.ok('DELETE', teamsPath(deleted.id));
  await person.ok('DELETE', `/api/v1/connections/${ended.id}`);
  const cases = {
    tokens: { active: await person.token(), owner_disabled: await leaver.token(), expired, revoked },
    teams: {
      active: await person.team(),
      owner_disabled: await leaver.team(),
      paused,
      deleted,
      needs_rotation: orphaned,
    },
    connections: {
      active: await connectionOf(person),
      owner_disabled: await connectionOf(leaver),
      revoked: ended,
    },
  };
  await admin.ok('PATCH', `/api/v1/users/${leaver.username}`, { active: false });

  for (const [list, byStatus] of Object.entries(cases))
    for (const [status, credential] of Object.entries(byStatus)) {
      const answer = await credential.callTool('list_libraries');
      const refusal =
        answer.status === 200 ? null : await admin.ok('GET', `/api/v1/refusals/${answer.body.request_id}`);
      const { data } = await admin.ok('GET', `/api/v1/${list}?all=true&status=${status}`);
      expect(data, `${list} ${status}`).toMatchObject([
        { id: credential.id, effective_status: status, status_reason: refusal?.cause ?? null },
      ]);
      expect(refusal === null).toBe(['active', 'paused'].includes(status));
    }
  expect(await admin.ok('GET', `${TOKENS}/${cases.tokens.owner_disabled.id}`)).toMatchObject({
    status: 'active',
    status_reason: REFUSALS.user_disabled.cause,
  });
});

test('a sorted list is walked whole by cursor or by page, and only a numbered page has a total', async () => {
  const person = await newPerson();
  for (const [index, name] of ['beta', 'Alpha', 'delta', 'Échelle', 'Charlie'].entries())
    await person.token({ name, expires_at: index === 1 ? null : inSeconds(1000 - index) });
  await inspect(
    `UPDATE token SET last_used_at = now() WHERE name = 'delta' AND user_id = (SELECT id FROM app_user WHERE username = $1)`,
    [person.username],
  );
  const list = (query) => person.ok('GET', `${TOKENS}?${query}`);

  for (const [sort, expected] of [
    ['', ['Charlie', 'Échelle', 'delta', 'Alpha', 'beta']],
    ['expires', ['Charlie', 'Échelle', 'delta', 'beta', 'Alpha']],
    ['-last_used', ['delta', 'Charlie', 'Échelle', 'Alpha', 'beta']],
    ['last_used', ['beta', 'Alpha', 'Échelle', 'Charlie', 'delta']],
  ]) {
    const [byCursor, byPage] = [[], []];
    for (let [page, cursor] = [1, '']; cursor !== null; page++) {
      const [walked, numbered] = [
        await list(`sort=${sort}&limit=2&cursor=${cursor}`),
        await list(`sort=${sort}&limit=2&page=${page}`),
      ];
      expect([walked.total, numbered.total]).toEqual([undefined, 5]);
      byCursor.push(...namesOf(walked));
      byPage.push(...namesOf(numbered));
      cursor = walked.next_cursor;
    }
    expect([byCursor, byPage], sort).toEqual([expected, expected]);
  }
  expect(namesOf(await list('sort=name&limit=4'))).toEqual(['Alpha', 'beta', 'Charlie', 'delta']);
  expect(await list('page=9')).toEqual({ data: [], next_cursor: null, total: 5 });
  expect([namesOf(await list('q=éCH')), namesOf(await list('q=CHELLE')), namesOf(await list('q=_'))]).toEqual(
    [['Échelle'], ['Échelle'], []],
  );
  for (const [query, field] of [
    ['sort=hash', 'sort'],
    ['page=0', 'page'],
    ['page=1&cursor=2', 'page'],
    ['sort=name&cursor=x', 'cursor'],
  ])
    expect(Object.keys((await person.send('GET', `${TOKENS}?${query}`)).body.errors)).toEqual([field]);
});

test('every list takes each sort and filter that the API reference offers, and counts what it lists', async () => {
  const owner = await newPerson('admin');
  const ids = {
    uid: await owner.library('Listed', { 'a.md': 'One.', 'b.md': 'Two.' }),
    name: await owner.group(owner),
  };
  await Promise.all([
    owner.token(),
    owner.team(),
    connectionOf(owner),
    owner.grantGroup(ids.uid, ids.name, 'reader'),
  ]);
  const { paths } = await owner.ok('GET', '/openapi.json');
  const lists = Object.entries(paths).filter(
    ([path, { get }]) => get?.parameters?.some(({ name }) => name === 'page') && !path.endsWith('/chunks'),
  );
  expect(lists.length).toBeGreaterThan(14);
  for (const [template, { get }] of lists) {
    const path = template.replace(/\{(\w+)\}/, (_, name) => ids[name]);
    for (const { name, schema } of get.parameters)
      for (const value of schema.enum ?? []) {
        const { data, total, next_cursor } = await owner.ok('GET', `${path}?${name}=${value}&page=1&limit=1`);
        if (next_cursor === null) expect(total, `${path} ${name}`).toBe(data.length);
        else if (!path.endsWith('/readers')) expect(total, `${path} ${name}`).toBeGreaterThan(1);
      }
  }
});

test('owners are named to members and admins, and only an admin asks which libraries lack one', async () => {
  const [owner, reader, outsider] = [await newPerson(), await newPerson(), await newPerson()];
  const name = `Owned by ${owner.username}`;
  const uid = await owner.library(name);
  await owner.grant(uid, reader, 'reader');
  const ownersFor = async (caller) =>
    (await caller.ok('GET', `/api/v1/libraries?q=${name}`)).data.map(({ owners }) => owners);
  const named = [[{ username: owner.username, active: true }]];
  expect([await ownersFor(reader), await ownersFor(admin), await ownersFor(outsider)]).toEqual([
    named,
    named,
    [],
  ]);
  expect(await ownersFor(await owner.token({ allowed_libraries: [uid] }))).toEqual([null]);
  expect(await reader.status('GET', '/api/v1/libraries?status=no_owner')).toBe(403);
});

test('parts of titles and paths are found in encrypted content, whatever their case and accents', async () => {
  const { admin } = await ownServer({ MNEMOSYNE_ENCRYPT_CONTENT: 'true' });
  const library_uid = await admin.library('Sealed');
  for (const [title, source_ref] of [
    ['Café menu 10', 'food/a.md'],
    ['café menu 9', 'food/b.md'],
    ['Drosophila', 'lab/c.md'],
  ])
    await admin.ingest({ library_uid, title, source_ref, content: 'Text.' });
  const list = (query) => admin.ok('GET', `/api/v1/items?library_uid=${library_uid}&${query}`);
  expect(namesOf(await list('q=CAFE+men&sort=title'))).toEqual(['café menu 9', 'Café menu 10']);
  expect(namesOf(await list('q=+'))).toEqual([]);
  expect(namesOf(await list('q=soph+lab/'))).toEqual(['Drosophila']);
  const first = await list('q=foo&limit=1&page=1');
  expect([first.total, namesOf(first), namesOf(await list(`q=foo&cursor=${first.next_cursor}`))]).toEqual([
    2,
    ['café menu 9'],
    ['Café menu 10'],
  ]);
});
