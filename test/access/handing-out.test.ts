import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, test } from 'vitest';
import {
  CHILDREN,
  inSeconds,
  refusalOf,
  rotationOf,
  sessionOf,
  statusesOf,
  tokenBy,
  TOKENS,
} from '@/test/support/delegation';
import { teamsPath } from '@/test/support/person';
import { sql } from '@/test/support/postgres';
import { runCommand } from '@/test/support/server';
import { inspect, newPerson, ownServer } from '@/test/support/shared';

describe('a secret in its overlap', () => {
  test('may not create, edit or rotate any token, nor may its session, and both keep their other work', async () => {
    const person = await newPerson();
    const [leaked, other] = [await person.token(), await person.token()];
    const session = await sessionOf(leaked);
    const current = await rotationOf(person, leaked.id, 600);
    for (const caller of [leaked, session, await sessionOf(leaked)]) {
      for (const call of [
        ['POST', `${TOKENS}/${leaked.id}/rotate`],
        ['POST', `${TOKENS}/${other.id}/rotate`],
        ['PATCH', `${TOKENS}/${leaked.id}`, { name: 'Mine' }],
        ['POST', TOKENS, { name: 'Mine' }],
        ['POST', CHILDREN, { name: 'Mine' }],
      ])
        expect(await caller.status(...call), call.join(' ')).toBe(403);
      const { id } = await caller.ok('POST', teamsPath(), { id: randomUUID(), name: 'Keepers' });
      await caller.ok('PUT', teamsPath(id, 'workspaces/'), { workspace_ids: ['north'] });
      await caller.ok('POST', teamsPath(id, 'rotate/'));
    }
    expect([await other.mcpStatus(), await current.status('POST', TOKENS, { name: 'New' })]).toEqual([
      200, 201,
    ]);
  });
});

describe('an expiring token', () => {
  let person, brief, expiry;
  beforeAll(async () => {
    person = await newPerson();
    expiry = inSeconds(3600);
    brief = await person.token({ expires_at: expiry });
  });

  test('passes its expiry on to what it makes or edits, but not to what it only renames, directly or through a session', async () => {
    for (const caller of [brief, await sessionOf(brief)]) {
      const [sooner, permanent] = [inSeconds(60), await person.token()];
      expect([
        (await tokenBy(caller)).expires_at,
        (await tokenBy(caller, { expires_at: null })).expires_at,
        (await caller.ok('PATCH', `${TOKENS}/${permanent.id}`, { name: 'Renamed' })).expires_at,
        (await caller.ok('PATCH', `${TOKENS}/${permanent.id}`, { all_libraries: true })).expires_at,
        (await tokenBy(caller, { expires_at: sooner })).expires_at,
      ]).toEqual([expiry, expiry, null, expiry, sooner]);
    }
  });

  test('is refused a later expiry, for itself or another, and the secret of a token that outlives it', async () => {
    const permanent = await person.token();
    const before = await person.ok('GET', `${TOKENS}/${brief.id}`);
    for (const caller of [brief, await sessionOf(brief)])
      for (const call of [
        ['PATCH', `${TOKENS}/${brief.id}`, { expires_at: null }],
        ['PATCH', `${TOKENS}/${brief.id}`, { expires_at: inSeconds(7200) }],
        ['POST', TOKENS, { name: 'Later', expires_at: inSeconds(7200) }],
        ['POST', `${TOKENS}/${permanent.id}/rotate`],
      ])
        expect(await refusalOf(caller, ...call), call.join(' ')).toEqual([403, 'expires_at']);
    expect([
      (await person.ok('GET', `${TOKENS}/${brief.id}`)).expires_at,
      await permanent.mcpStatus(),
    ]).toEqual([before.expires_at, 200]);
  });

  test("still issues a team's JWT, which outlives it", async () => {
    const token = await person.token({ expires_at: inSeconds(3600) });
    const { jwt } = await token.ok('POST', teamsPath(), { id: randomUUID(), name: 'Keepers' });
    await inspect('UPDATE token SET expires_at = now() WHERE id = $1', [token.id]);
    expect(await statusesOf([token, token.as(jwt)])).toEqual([401, 200]);
  });
});

test('MNEMOSYNE_MAX_TOKEN_DAYS caps new and extended tokens and cuts no other short, from REST and the command line', async () => {
  const { admin: operator, database, server } = await ownServer({ MNEMOSYNE_MAX_TOKEN_DAYS: '30' });
  const daysLeft = ({ expires_at }) => Math.round((Date.parse(expires_at) - Date.now()) / 86_400_000);
  const token = await tokenBy(operator);
  const path = `${TOKENS}/${token.id}`;
  expect(daysLeft(token)).toBe(30);
  for (const call of [
    ['POST', TOKENS, { name: 'Long', expires_at: inSeconds(31 * 86_400) }],
    ['PATCH', path, { expires_at: null }],
  ])
    expect(await refusalOf(operator, ...call)).toEqual([400, 'expires_at']);

  await sql(database.superuserUrl, 'UPDATE token SET expires_at = NULL');
  expect((await operator.ok('POST', `${path}/rotate`)).expires_at).toBeNull();
  for (const edit of [{ name: 'From before the cap' }, { scopes: ['read'] }])
    expect((await operator.ok('PATCH', path, edit)).expires_at).toBeNull();
  expect(daysLeft(await operator.ok('PATCH', path, { expires_at: inSeconds(90 * 86_400) }))).toBe(90);
  expect(await refusalOf(operator, 'PATCH', path, { expires_at: inSeconds(91 * 86_400) })).toEqual([
    400,
    'expires_at',
  ]);
  expect(
    await runCommand(
      ['tokens', 'create', '--user', 'admin', '--name', 'Long', '--expires', '1y'],
      server.env,
    ),
  ).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining('at most 30 days') });
});

test.each([[['manage']], [['admin']], [['manage', 'admin']]])(
  'a token with only %j gets no JWT, attaches nothing and allows no writes',
  async (scopes) => {
    const owner = await newPerson('admin');
    const [team, deleted, token] = [
      await owner.team(['north']),
      await owner.team(),
      await owner.token({ scopes }),
    ];
    await owner.ok('DELETE', teamsPath(deleted.id));
    const before = await owner.ok('GET', teamsPath());
    for (const call of [
      ['POST', teamsPath(), { id: randomUUID(), name: 'New' }],
      ['POST', teamsPath(randomUUID(), 'rotate/')],
      ['POST', teamsPath(team.id, 'rotate/')],
      ['POST', teamsPath(deleted.id, 'restore/')],
      ['PUT', teamsPath(team.id, 'workspaces/'), { workspace_ids: ['north', 'south'] }],
      ['PATCH', teamsPath(team.id), { can_write: true }],
    ])
      expect(await token.status(...call), call.join(' ')).toBe(403);
    expect(await owner.ok('GET', teamsPath())).toEqual(before);

    // Taking away needs nothing more.
    await token.ok('PUT', teamsPath(team.id, 'workspaces/'), { workspace_ids: [] });
    await token.ok('PATCH', teamsPath(team.id), { paused: true, can_write: false });
    await token.ok('DELETE', teamsPath(team.id));
  },
);

test('a token that only reads deals only in teams that only read', async () => {
  const person = await newPerson();
  const [team, token] = [await person.team(), await person.token({ scopes: ['read', 'manage'] })];
  const attempts = (id) =>
    Promise.all([
      token.status('POST', teamsPath(team.id, 'rotate/')),
      token.status('PUT', teamsPath(team.id, 'workspaces/'), { workspace_ids: [id] }),
    ]);
  expect([
    await attempts('north'),
    await token.status('PATCH', teamsPath(team.id), { can_write: true }),
  ]).toEqual([[200, 200], 403]);
  await person.ok('PATCH', teamsPath(team.id), { can_write: true });
  expect(await attempts('south')).toEqual([403, 403]);
});

test.each([['allowed_libraries'], ['allowed_tools']])(
  'a token cannot have both manage and %s, whichever comes first',
  async (field) => {
    const person = await newPerson();
    const list = { [field]: field === 'allowed_tools' ? ['search'] : [await person.library('Listed')] };
    const scopes = ['read', 'manage'];
    const [managing, limited] = [
      await person.token({ scopes, all_libraries: true }),
      await person.token(list),
    ];
    for (const call of [
      ['POST', TOKENS, { name: 'Both', scopes, ...list }],
      ['POST', TOKENS, { name: 'Both', scopes, all_libraries: true, ...list }],
      ['PATCH', `${TOKENS}/${managing.id}`, list],
      ['PATCH', `${TOKENS}/${limited.id}`, { scopes }],
    ])
      expect(await refusalOf(person, ...call), JSON.stringify(call)).toEqual([400, 'scopes']);
    await person.ok('PATCH', `${TOKENS}/${limited.id}`, { scopes, [field]: [] });
  },
);
