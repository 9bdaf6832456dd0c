import { randomUUID } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';
import { teamsPath } from '@/test/support/person';
import { admin, inspect, newPerson, nobody } from '@/test/support/shared';

let owner, other;
beforeAll(async () => void ([owner, other] = [await newPerson(), await newPerson()]));

const twenty = (call) => Promise.all(Array.from({ length: 20 }, call));
const outcomes = async (id) =>
  (await inspect('SELECT action, outcome FROM audit_event WHERE target_id = $1 ORDER BY seq', [id])).map(
    (row) => `${row.action} ${row.outcome}`,
  );

test("registering is safe to repeat, and another owner's id is a conflict", async () => {
  const id = randomUUID();
  const first = await owner.send('POST', teamsPath(), { id: id.toUpperCase(), name: 'First', unknown: 1 });
  expect([first.status, first.body]).toMatchObject([
    201,
    { id, name: 'First', active: true, workspace_ids: [], jwt: expect.any(String) },
  ]);
  const again = await owner.send('POST', teamsPath(), { id, name: 'Second' });
  expect([again.status, again.body.name, again.body.jwt]).toEqual([200, 'First', undefined]);
  for (const [path, body] of [[teamsPath(), { id, name: 'Mine' }], [teamsPath(id, 'rotate/')]]) {
    const taken = await other.send('POST', path, body);
    expect([taken.status, taken.body.detail]).toEqual([409, 'Team id is already in use.']);
  }
  expect(await outcomes(id)).toEqual([
    'team_create created',
    'team_create idempotent_hit',
    'team_create owner_conflict',
    'team_rotate owner_conflict',
  ]);
});

test('twenty identical creates give one 201', async () => {
  const body = { id: randomUUID(), name: 'Raced' };
  expect((await twenty(() => owner.status('POST', teamsPath(), body))).sort()).toEqual([
    ...Array(19).fill(200),
    201,
  ]);
});

test('after twenty rotations of an unknown id, it exists once and exactly one JWT works', async () => {
  const id = randomUUID();
  const rotations = await twenty(() => owner.ok('POST', teamsPath(id, 'rotate/')));
  const statuses = await Promise.all(rotations.map(({ jwt }) => nobody.as(jwt).mcpStatus()));
  expect(statuses.sort()).toEqual([200, ...Array(19).fill(401)]);
  expect((await owner.ok('GET', teamsPath(id))).name).toBe(id);
  expect(await outcomes(id)).toEqual([
    'team_rotate upserted_missing',
    ...Array(19).fill('team_rotate rotated'),
  ]);
});

test('a later rotation ends an overlap', async () => {
  const team = await owner.team();
  const rotate = async () =>
    nobody.as((await owner.ok('POST', teamsPath(team.id, 'rotate/'), { overlap_seconds: 600 })).jwt);
  const [second, third] = [await rotate(), await rotate()];
  expect([await team.mcpStatus(), await second.mcpStatus(), await third.mcpStatus()]).toEqual([
    401, 200, 200,
  ]);
  expect(await owner.status('POST', teamsPath(team.id, 'rotate/'), { overlap_seconds: 604_801 })).toBe(400);
});

test('an attached id starts working when its workspace exists, and repeats are dropped', async () => {
  const team = await owner.team();
  expect(
    await owner.ok('PUT', teamsPath(team.id, 'workspaces/'), { workspace_ids: ['later', 'later'] }),
  ).toEqual({ workspace_ids: ['later'] });
  expect(await team.reaches()).toEqual([]);
  await other.workspace('later');
  const uid = await owner.workspace('later');
  expect(await team.reaches()).toEqual([uid]);
});

test('a stale If-Match changes nothing', async () => {
  const team = await owner.team();
  const careful = owner.with({
    'if-match': (await owner.send('GET', teamsPath(team.id))).headers.get('etag'),
  });
  expect(await careful.status('PUT', teamsPath(team.id, 'workspaces/'), { workspace_ids: ['a'] })).toBe(200);
  expect(await careful.status('PUT', teamsPath(team.id, 'workspaces/'), { workspace_ids: ['b'] })).toBe(409);
  expect((await owner.ok('GET', teamsPath(team.id))).workspace_ids).toEqual(['a']);
});

test('a paused team sees nothing, and attaching does not resume it', async () => {
  const uid = await owner.workspace('paused');
  const team = await owner.team(['paused']);
  await owner.ok('PATCH', teamsPath(team.id), { paused: true });
  await owner.ok('PUT', teamsPath(team.id, 'workspaces/'), { workspace_ids: ['paused'] });
  expect(await team.reaches()).toEqual([]);
  await owner.ok('PATCH', teamsPath(team.id), { paused: false });
  expect(await team.reaches()).toEqual([uid]);
});

test('restoring is the only way back for a deleted team', async () => {
  const team = await owner.team();
  expect([
    await owner.status('DELETE', teamsPath(team.id)),
    await owner.status('DELETE', teamsPath(team.id)),
  ]).toEqual([204, 204]);
  expect(await owner.ok('POST', teamsPath(), { id: team.id, name: 'Again' })).toMatchObject({
    active: false,
    active_jti: null,
  });
  expect(await owner.status('POST', teamsPath(team.id, 'rotate/'))).toBe(409);
  expect(await owner.status('PUT', teamsPath(team.id, 'workspaces/'), { workspace_ids: [] })).toBe(409);
  const { jwt } = await owner.ok('POST', teamsPath(team.id, 'restore/'));
  expect([await team.mcpStatus(), await nobody.as(jwt).mcpStatus()]).toEqual([401, 200]);
});

test("the admin scope acts on anyone's team, which stays its owner's", async () => {
  const uid = await owner.workspace('kept');
  const team = await owner.team(['kept']);
  expect(await (await admin.token()).status('GET', teamsPath(team.id))).toBe(404);
  const { jwt } = await admin.ok('POST', teamsPath(team.id, 'rotate/'));
  expect(await nobody.as(jwt).reaches()).toEqual([uid]);
});
