import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { childOf, rotationOf, sessionOf, statusesOf, tokenBy, TOKENS } from '@/test/support/delegation';
import { connectionOf } from '@/test/support/oauth-client';
import { Person, teamsPath } from '@/test/support/person';
import { sql } from '@/test/support/postgres';
import { runCommand, waitFor } from '@/test/support/server';
import { admin, database, newPerson, ownServer } from '@/test/support/shared';

async function teamBy(caller, id = randomUUID(), overlap_seconds = 0) {
  return Object.assign(
    caller.as((await caller.ok('POST', teamsPath(id, 'rotate/'), { overlap_seconds })).jwt),
    { id },
  );
}

test('a token and a JWT record their issuer, which for a session is the token that it was made from', async () => {
  const person = await newPerson();
  const leaked = await person.token({ name: 'Leaked' });
  const session = await sessionOf(leaked);
  const [made, team] = [await tokenBy(session), await teamBy(session)];
  const issuer = { kind: 'token', id: leaked.id, name: 'Leaked' };
  const paths = [`${TOKENS}/${leaked.id}`, `${TOKENS}/${made.id}`, teamsPath(team.id)];
  expect(
    await Promise.all(paths.map(async (path) => (await person.ok('GET', path)).issued_by)),
  ).toMatchObject([{ kind: 'session', name: person.username }, issuer, issuer]);
});

test('revoking with descendants ends what it made or rotated, and theirs, and their JWTs, and nothing else', async () => {
  const person = await newPerson();
  const uid = await person.workspace('north');
  const [leaked, bystander, taken] = [await person.token(), await person.token(), await person.token()];
  const middle = await tokenBy(await sessionOf(leaked));
  const last = await tokenBy(middle);
  // Each of these tries to hide the trail.
  await leaked.ok('DELETE', `${TOKENS}/${middle.id}?descendants=false`);
  const laundered = await rotationOf(await rotationOf(leaked, taken.id), taken.id);

  const [honest, regained] = [await person.team(['north']), await teamBy(leaked)];
  const stolen = await teamBy(last, honest.id);
  const inOverlap = await teamBy(person, regained.id, 600);
  const ended = [leaked, last, laundered, stolen, regained, await childOf(stolen), await childOf(last)];
  expect(await statusesOf(ended)).toEqual(ended.map(() => 200));
  expect(await person.ok('GET', `${TOKENS}/${leaked.id}/descendants`)).toMatchObject({
    tokens: [{ id: taken.id }, { id: last.id }],
    token_count: 2,
    team_count: 2,
  });

  // The clean-up can still follow a revocation that left them.
  await person.ok('DELETE', `${TOKENS}/${leaked.id}?descendants=false`);
  expect(await last.mcpStatus()).toBe(200);
  await person.ok('DELETE', `${TOKENS}/${leaked.id}?descendants=true`);
  expect(await statusesOf([...ended, bystander, inOverlap])).toEqual([...ended.map(() => 401), 200, 200]);
  expect(await person.ok('GET', teamsPath(honest.id))).toMatchObject({
    active: true,
    active_jti: null,
    workspace_ids: ['north'],
  });
  expect([await (await teamBy(person, honest.id, 600)).reaches(), await stolen.mcpStatus()]).toEqual([
    [uid],
    401,
  ]);
});

test.each([
  ['revoking with descendants', (_person, { id }) => ['DELETE', `${TOKENS}/${id}?descendants=true`]],
  ['ending all access', ({ username }) => ['POST', `/api/v1/users/${username}/end-access`]],
])('%s misses nothing that is being made at that moment', async (_name, cleanUp) => {
  const person = await newPerson();
  const leaked = await person.token();
  const made = [];
  const minting = Array.from({ length: 8 }, async (_, lane) => {
    let holder = leaked;
    // The bound stops one that has slipped through.
    while (holder && made.length < 500) {
      const next = await (lane % 4 === 0 ? teamBy(holder) : tokenBy(holder)).catch(() => undefined);
      if (next) made.push(next);
      holder = next && (lane % 2 ? next : holder);
    }
  });
  await waitFor('some to be made', () => made.length > 30);
  await admin.ok(...cleanUp(person, leaked));
  await Promise.all(minting);
  expect(new Set(await statusesOf(made))).toEqual(new Set([401]));
});

test("end-access ends all of a user's credentials, for an admin or for that user signed in", async () => {
  for (const byAdmin of [true, false]) {
    const [person, stranger] = [await newPerson(), await newPerson()];
    const uid = await person.workspace('north');
    const [token, overlapping, connection] = [
      await person.token(),
      await person.team(['north']),
      await connectionOf(person),
    ];
    const children = [await childOf(token), await childOf(overlapping), await childOf(connection)];
    const all = [
      person,
      token,
      await sessionOf(token),
      overlapping,
      await teamBy(person, overlapping.id, 600),
      connection,
      ...children,
    ];
    const path = `/api/v1/users/${person.username}/end-access`;
    expect([
      await token.status('POST', path),
      await stranger.status('POST', path),
      await stranger.status('POST', '/api/v1/users/no-such-user/end-access'),
    ]).toEqual([403, 403, 403]);

    expect(await (byAdmin ? admin : person).ok('POST', path)).toEqual({
      tokens: 1,
      sessions: 2,
      connections: 1,
      teams: 1,
    });
    expect(await statusesOf([...all, stranger])).toEqual([...all.map(() => 401), 200]);
    const again = await Person.signIn(person.url, person.username);
    expect(await (await teamBy(again, overlapping.id)).reaches()).toEqual([uid]);
    expect(
      (await again.ok('GET', `/api/v1/refusals/${(await token.send('GET', '/session')).body.request_id}`))
        .caused_by.action,
    ).toBe('user_end_access');
  }
});

test("an admin lists and revokes another user's connection, and cannot edit it", async () => {
  const [person, stranger] = [await newPerson(), await newPerson()];
  const connection = await connectionOf(person);
  const path = `/api/v1/connections/${connection.id}`;
  const token = await admin.token({ scopes: ['admin'] });
  expect((await token.ok('GET', `/api/v1/connections?all=true&q=${person.username}`)).data).toMatchObject([
    { id: connection.id, username: person.username },
  ]);
  expect([
    await stranger.status('GET', '/api/v1/connections?all=true'),
    await admin.status('PATCH', path, { scopes: ['write'] }),
  ]).toEqual([403, 404]);
  await token.ok('DELETE', path);
  expect(await connection.mcpStatus()).toBe(401);
});

test('the command line does both clean-ups', async () => {
  const person = await newPerson();
  const [leaked, other] = [await person.token(), await person.token()];
  const made = [await tokenBy(leaked), await teamBy(leaked)];
  expect(await runCommand(['tokens', 'revoke', leaked.id, '--descendants'], database.env)).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/Also ended the token "Made"[^]*Ended the JWT of the team/),
  });
  expect(await statusesOf([...made, other])).toEqual([401, 401, 200]);
  expect(
    (await runCommand(['teams', 'list'], { MNEMOSYNE_URL: person.url, MNEMOSYNE_TOKEN: other.secret }))
      .stdout,
  ).toContain('needs rotation');
  expect((await runCommand(['users', 'end-access', person.username], database.env)).code).toBe(0);
  expect(await statusesOf([other, person])).toEqual([401, 401]);
});

test.each([
  ['', [], [401, 401, 401, 200]],
  ['?descendants=false', ['--keep-descendants'], [401, 200, 200, 200]],
  ['?descendants=true', ['--descendants'], [401, 401, 401, 401]],
])(
  'revoking with "%s" or %j leaves a token, those below it and their team at %j, and says so',
  async (query, flags, statuses) => {
    const person = await newPerson();
    async function family() {
      const first = await person.token();
      const second = await tokenBy(first);
      return [first, second, await tokenBy(second), await teamBy(second)];
    }
    const [byCommand, byRoute] = [await family(), await family()];
    await runCommand(['tokens', 'revoke', byCommand[0].id, ...flags], database.env);
    const { ended, kept } = (await person.ok('DELETE', `${TOKENS}/${byRoute[0].id}${query}`)) ?? {};
    expect([await statusesOf(byCommand), await statusesOf(byRoute)]).toEqual([statuses, statuses]);
    for (const [{ tokens, teams }, status] of [
      [ended, 401],
      [kept, 200],
    ])
      expect([...tokens, ...teams].map(({ id }) => id).sort()).toEqual(
        byRoute
          .filter((_, index) => statuses[index] === status)
          .map(({ id }) => id)
          .sort(),
      );
  },
);

test('a revocation does not say that an expired token stays', async () => {
  const { admin, database } = await ownServer();
  const parent = await admin.token();
  await tokenBy(parent, { name: 'Old' });
  await sql(database.superuserUrl, `UPDATE token SET expires_at = now() WHERE name = 'Old'`);
  expect((await admin.ok('DELETE', `${TOKENS}/${parent.id}?descendants=false`)).kept.tokens).toEqual([]);
});
