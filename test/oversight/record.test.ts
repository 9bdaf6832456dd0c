import { decodeJwt } from 'jose';
import { expect, test } from 'vitest';
import { teamsPath } from '@/test/support/person';
import { runCommand } from '@/test/support/server';
import { admin, database, newPerson, ownServer } from '@/test/support/shared';

const trailOf = async (caller, query = '') =>
  (await caller.ok('GET', `/api/v1/audit?${query}`)).data.reverse();

test("an owner's trail shows every change to their library, whoever made it, and no title", async () => {
  const [owner, partner, reader] = [await newPerson(), await newPerson(), await newPerson()];
  const uid = await owner.library('Shared work', { 'zebra.md': 'First' });
  const path = `/api/v1/libraries/${uid}`;
  await owner.grant(uid, partner, 'owner');
  await partner.ok('POST', `${path}/accept`);
  await partner.grant(uid, reader, 'reader');
  await partner.ok('PATCH', path, { name: 'Renamed' });
  const token = await partner.token();
  const { item_uid } = await partner.settled(
    await token.ok('POST', '/library/api/ingest/', {
      library_uid: uid,
      source_ref: 'zebra.md',
      content: 'Second',
    }),
  );
  await partner.ok('DELETE', `/api/v1/items/${item_uid}`);
  await partner.ok('POST', `/api/v1/libraries/${await partner.library('Other')}/merge`, { into: uid });
  await reader.ok('DELETE', `${path}/members/${reader.username}`);
  await admin.ok('PATCH', path, { shared: true });
  await partner.ok('DELETE', path);

  const trail = (await trailOf(owner)).filter(
    ({ username, action }) => username !== owner.username && action !== 'user_create',
  );
  expect(trail.map(({ action }) => action)).toEqual([
    'member_accept',
    'member_grant',
    'library_update',
    'item_replace',
    'item_delete',
    'library_merge',
    'member_remove',
    'library_update',
    'library_delete',
  ]);
  expect(trail[3]).toMatchObject({
    target_id: item_uid,
    username: partner.username,
    credential_id: token.id,
    details: { library_uid: uid },
  });
  expect([JSON.stringify(trail).includes('zebra'), await trailOf(reader, `target_id=${item_uid}`)]).toEqual([
    false,
    [],
  ]);
  expect((await runCommand(['audit', 'verify'], database.env)).code).toBe(0);
});

test('a PUT that changes nothing writes no row', async () => {
  const [person, member] = [await newPerson(), await newPerson()];
  const [uid, team] = [await person.workspace('north'), await person.team()];
  const before = (await trailOf(person)).length;
  for (const ids of [
    ['north', 'south'],
    ['south', 'north', 'north'],
  ]) {
    await person.ok('PUT', teamsPath(team.id, 'workspaces/'), { workspace_ids: ids });
    await person.ok('PUT', '/library/api/workspaces/north/', { name: 'Renamed' });
    await person.grant(uid, member, 'reader');
  }
  expect((await trailOf(person)).slice(before).map(({ action }) => action)).toEqual([
    'team_workspaces',
    'library_update',
    'member_grant',
  ]);
});

test("the log has each team's new jti, and at debug each request's kind of credential and number of libraries", async () => {
  const { admin: operator, server } = await ownServer({ MNEMOSYNE_LOG_LEVEL: 'debug' });
  await operator.workspace('north');
  const team = await operator.team(['north']);
  const { headers } = await team.callTool('get_health');
  const { jwt } = await operator.ok('POST', teamsPath(team.id, 'rotate/'));
  await server.stop();
  const lines = server.output.stderr.match(/^\{.*/gm).map((line) => JSON.parse(line));
  expect(lines.filter(({ team_id }) => team_id === team.id)).toMatchObject([
    { msg: 'team created', jti: decodeJwt(team.secret).jti },
    { msg: 'team rotated', jti: decodeJwt(jwt).jti },
  ]);
  expect(lines).toContainEqual(
    expect.objectContaining({
      request_id: headers.get('x-request-id'),
      credential_kind: 'team',
      library_count: 1,
    }),
  );
});
