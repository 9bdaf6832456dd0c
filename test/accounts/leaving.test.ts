import { expect, test } from 'vitest';
import { childOf, CHILDREN, refusalOf } from '@/test/support/delegation';
import { connectionOf } from '@/test/support/oauth-client';
import { teamsPath } from '@/test/support/person';
import { runCommand } from '@/test/support/server';
import { admin, database, newPerson } from '@/test/support/shared';

const userPath = ({ username }, rest = '') => `/api/v1/users/${username}${rest}`;
const transfer = (from, to, more = {}, by = admin) =>
  by.send('POST', userPath(from, '/transfer'), { to: to.username, ...more });
const disable = (person) => admin.ok('PATCH', userPath(person), { active: false });

test("a disabled user's things move in one step, and each team reaches what it did and no more", async () => {
  const [leaver, heir] = [await newPerson(), await admin.createPerson()];
  const [research, notes, secret] = [
    await leaver.workspace('research'),
    await leaver.library('Notes'),
    await heir.workspace('secret'),
  ];
  const [team, heirsTeam] = [
    await leaver.team(['research', 'secret']),
    await heir.team(['secret', 'research', 'later']),
  ];
  const [group, token, connection] = [
    await admin.group(leaver),
    await leaver.token(),
    await connectionOf(leaver),
  ];
  expect(await admin.ok('GET', userPath(leaver, '/holdings'))).toMatchObject({
    groups: [group],
    libraries: [{ uid: notes, role: 'owner' }, { uid: research }],
    workspaces: [{ workspace_id: 'research' }],
    teams: [{ id: team.id }],
    tokens: [{ id: token.id }],
    connections: [{ id: connection.id }],
    last_sign_in_at: expect.any(String),
  });
  await disable(leaver);

  expect((await transfer(leaver, heir)).body).toMatchObject({
    libraries: 2,
    workspaces: 1,
    teams: 1,
    teams_to_rotate: [{ id: team.id }],
  });
  expect(await team.mcpStatus()).toBe(401);
  const { jwt } = await heir.ok('POST', teamsPath(team.id, 'rotate/'));
  expect([await heir.as(jwt).reaches(), await heirsTeam.reaches()]).toEqual([[research], [secret]]);
  expect((await heir.ok('GET', teamsPath(heirsTeam.id))).workspace_ids.sort()).toEqual(['later', 'secret']);
  expect((await heir.ingest({ workspace_id: 'research', content: 'Medlar' })).status).toBe('completed');
  expect(await admin.ok('GET', userPath(leaver, '/holdings'))).toMatchObject({
    libraries: [],
    workspaces: [],
    teams: [],
  });
  const actions = (await heir.ok('GET', '/api/v1/audit?username=admin')).data.map(({ action }) => action);
  expect(actions.sort()).toEqual([
    'library_transfer',
    'library_transfer',
    'team_jwt_end',
    'team_transfer',
    'team_workspaces',
    'user_create',
    'user_transfer',
  ]);
});

test('a workspace id that the receiver has stops everything, as does a receiver who cannot take them', async () => {
  const [leaver, heir, away, boss] = [
    await newPerson(),
    await newPerson(),
    await newPerson(),
    await newPerson('admin'),
  ];
  const uids = [await leaver.workspace('notes'), await leaver.library('Plain')];
  const team = await leaver.team(['notes']);
  await heir.workspace('notes');
  await disable(away);
  expect(await transfer(leaver, heir)).toMatchObject({
    status: 409,
    body: { detail: expect.stringContaining('"notes"') },
  });
  const refused = [
    await transfer(leaver, away),
    await transfer(leaver, leaver),
    await transfer(leaver, { username: 'nobody-here' }),
    await transfer(boss, heir, {}, await admin.token({ scopes: ['admin'] })),
  ];
  expect(refused.map(({ status }) => status)).toEqual([409, 400, 404, 403]);
  expect([await team.reaches(), await leaver.reaches()]).toEqual([[uids[0]], uids.toSorted()]);
});

test("the command can keep the teams' JWTs, whose children then answer to the new owner", async () => {
  const [leaver, heir] = [await newPerson(), await newPerson()];
  const uid = await leaver.workspace('notes');
  const [team, token] = [await leaver.team(['notes']), await leaver.token({ allowed_libraries: [uid] })];
  const child = await childOf(team);
  const { code } = await runCommand(
    ['users', 'transfer', leaver.username, '--to', heir.username, '--keep-team-jwts'],
    database.env,
  );
  expect([code, await team.reaches(), await child.reaches(), await token.reaches()]).toEqual([
    0,
    [uid],
    [uid],
    [],
  ]);
  expect([
    await leaver.status('DELETE', `${CHILDREN}/${child.id}`),
    await heir.status('DELETE', `${CHILDREN}/${child.id}`),
  ]).toEqual([404, 204]);
});

test('only a signed-in admin may name an owner for a library, or delete it, and only while it has no active owner', async () => {
  const [leaver, heir] = [await newPerson(), await newPerson()];
  const [kept, dropped] = [await leaver.library('Kept'), await leaver.library('Dropped')];
  const tries = async (by) => [
    await by.status('PUT', `/api/v1/libraries/${kept}/members/${heir.username}`, { role: 'owner' }),
    await by.status('DELETE', `/api/v1/libraries/${dropped}`),
  ];
  expect(await tries(admin)).toEqual([403, 403]);
  await disable(leaver);
  expect(await tries(await admin.token({ scopes: ['manage', 'admin'] }))).toEqual([404, 404]);
  expect(await tries(admin)).toEqual([200, 204]);
  expect([await admin.status('DELETE', `/api/v1/libraries/${kept}`), await heir.reaches()]).toEqual([
    403,
    [kept],
  ]);
});

test('an owner gives a plain library a workspace id, once, and a team can then reach it', async () => {
  const [owner, manager] = [await newPerson(), await newPerson()];
  const uid = await owner.library('Plain');
  await owner.workspace('taken');
  await owner.grant(uid, manager, 'manager');
  const name = (by, workspace_id) => by.status('PATCH', `/api/v1/libraries/${uid}`, { workspace_id });
  expect([
    await name(manager, 'plain'),
    await name(owner, 'taken'),
    await name(owner, 'plain'),
    await name(owner, 'plain'),
    await name(owner, 'other'),
  ]).toEqual([403, 409, 200, 200, 409]);
  expect(await (await owner.team(['plain'])).reaches()).toEqual([uid]);
});

test("a transfer leaves a third person's workspace alone", async () => {
  const [third, leaver, receiver] = [await newPerson(), await newPerson(), await newPerson()];
  const uid = await third.workspace('theirs');
  await third.grant(uid, leaver, 'owner');
  expect((await transfer(leaver, receiver)).body.libraries).toBe(0);
  expect(await receiver.status('DELETE', `/api/v1/libraries/${uid}`)).toBe(404);
});

test('a co-owner, such as a transfer brings in, cannot make the library their workspace', async () => {
  const [author, leaver, receiver] = [await newPerson(), await newPerson(), await newPerson()];
  const path = `/api/v1/libraries/${await author.library('Ours')}`;
  await author.ok('PUT', `${path}/members/${leaver.username}`, { role: 'owner' });
  await transfer(leaver, receiver);
  expect(await refusalOf(receiver, 'PATCH', path, { workspace_id: 'mine-now' })).toEqual([
    409,
    'workspace_id',
  ]);
  await author.ok('DELETE', `${path}/members/${receiver.username}`);
  await author.ok('PATCH', path, { workspace_id: 'mine' });
});
