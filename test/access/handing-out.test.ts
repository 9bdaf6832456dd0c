import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, test } from 'vitest';
import { SCOPES } from '@/lib/access/rights/scopes';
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
import { PASSWORD, Person, teamsPath } from '@/test/support/person';
import { sql } from '@/test/support/postgres';
import { runCommand } from '@/test/support/server';
import { inspect, newPerson, nobody, ownServer } from '@/test/support/shared';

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

  test('passes its expiry on to what it makes or edits, directly or through a session', async () => {
    for (const caller of [brief, await sessionOf(brief)]) {
      const [sooner, permanent] = [inSeconds(60), await person.token()];
      expect([
        (await tokenBy(caller)).expires_at,
        (await tokenBy(caller, { expires_at: null })).expires_at,
        (await caller.ok('PATCH', `${TOKENS}/${permanent.id}`, { name: 'Edited' })).expires_at,
        (await tokenBy(caller, { expires_at: sooner })).expires_at,
      ]).toEqual([expiry, expiry, expiry, sooner]);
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

test('MNEMOSYNE_MAX_TOKEN_DAYS caps new and edited tokens, from REST and the command line', async () => {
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
  expect(daysLeft(await operator.ok('PATCH', path, { name: 'From before the cap' }))).toBe(30);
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

test("an admin token neither makes an admin nor sets an admin's password, though a signed-in admin does", async () => {
  const [issuer, colleague, member] = [await newPerson('admin'), await newPerson('admin'), await newPerson()];
  const token = await issuer.token({ scopes: SCOPES });
  const calls = [
    ['POST', '/api/v1/users', { username: `second-${randomUUID()}`, password: PASSWORD, role: 'admin' }],
    ['PUT', `/api/v1/users/${colleague.username}/password`, { password: 'one that I know' }],
    ['PATCH', `/api/v1/users/${member.username}`, { role: 'admin' }],
  ];
  for (const caller of [token, await sessionOf(token)])
    for (const call of calls) expect(await caller.status(...call), call[1]).toBe(403);
  await Person.signIn(nobody.url, colleague.username);

  await token.ok('POST', '/api/v1/users', { username: `plain-${randomUUID()}`, password: PASSWORD });
  await token.ok('PUT', `/api/v1/users/${member.username}/password`, { password: PASSWORD });
  for (const call of calls) await issuer.ok(...call);
});

test('manage still goes by the rights of the user, whatever libraries the token lists', async () => {
  const person = await newPerson();
  const [listed, other] = [await person.library('Listed'), await person.workspace('other')];
  const token = await person.token({ scopes: ['read', 'manage'], allowed_libraries: [listed] });
  expect(await token.status('POST', '/library/api/ingest/', { workspace_id: 'other', content: 'Sloe' })).toBe(
    202,
  );
  expect(await (await tokenBy(token, { allowed_libraries: [other] })).reaches()).toEqual([other]);
});
