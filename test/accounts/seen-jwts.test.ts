import { expect, test } from 'vitest';
import { childOf, statusesOf } from '@/test/support/delegation';
import { teamsPath } from '@/test/support/person';
import { runCommand } from '@/test/support/server';
import { admin, database, inspect, newPerson } from '@/test/support/shared';

/** An admin who has been shown the JWT of someone else's team. */
async function shown() {
  const [leaver, owner] = [await newPerson('admin'), await newPerson()];
  const { id } = await owner.team();
  const rotate = async (by, overlap_seconds = 0) =>
    owner.as((await by.ok('POST', teamsPath(id, 'rotate/'), { overlap_seconds })).jwt);
  return { leaver, owner, id, rotate, path: `/api/v1/users/${leaver.username}`, team: await rotate(leaver) };
}

const LEAVINGS = [{ active: false }, { role: 'user' }];

test.each([...LEAVINGS, 'end-access'])(
  '%j ends the JWT that the admin was shown, and no later one',
  async (change) => {
    const { leaver, owner, id, rotate, path, team } = await shown();
    const other = await owner.team();
    const overlapping = owner.as(
      (await (await leaver.token({ scopes: ['read', 'admin'] })).ok('POST', teamsPath(other.id, 'rotate/')))
        .jwt,
    );
    const later = owner.as(
      (await owner.ok('POST', teamsPath(other.id, 'rotate/'), { overlap_seconds: 600 })).jwt,
    );
    const child = await childOf(team);
    await (change === 'end-access'
      ? admin.ok('POST', `${path}/end-access`)
      : admin.ok('PATCH', path, change));
    expect(await statusesOf([team, child, overlapping, later])).toEqual([401, 401, 401, 200]);
    await admin.ok('PATCH', path, { active: true, role: 'admin' });
    expect([await team.mcpStatus(), (await owner.ok('GET', teamsPath(id))).effective_status]).toEqual([
      401,
      'needs_rotation',
    ]);
    expect(await (await rotate(owner)).mcpStatus()).toBe(200);
  },
);

test.each(LEAVINGS)(
  '%j with the grace gives seven days, which the owner and the admins see and nothing lengthens or shortens',
  async (change) => {
    const { owner, id, rotate, path, team } = await shown();
    expect((await admin.ok('GET', `${path}/holdings`)).seen_teams).toMatchObject([{ id }]);
    await admin.ok('PATCH', path, { ...change, rotation_grace: true });
    for (const again of LEAVINGS) await admin.ok('PATCH', path, again);
    await admin.ok('PATCH', path, { active: true, role: 'admin' });
    const [due] = (await owner.ok('GET', '/api/v1/attention')).teams_to_rotate_soon.data;
    expect([
      await team.mcpStatus(),
      Math.round((Date.parse(due.rotate_by) - Date.now()) / 3_600_000),
    ]).toEqual([200, 168]);
    expect((await admin.ok('GET', `/api/v1/teams?all=true&concern=rotation_due&q=${id}`)).data).toHaveLength(
      1,
    );

    await inspect('UPDATE team SET rotate_by = now() WHERE id = $1', [id]);
    expect([
      await team.mcpStatus(),
      (await owner.ok('GET', '/api/v1/attention')).teams_needing_rotation.total,
    ]).toEqual([401, 1]);
    const next = await rotate(owner, 600);
    expect([...(await statusesOf([team, next])), (await owner.ok('GET', teamsPath(id))).rotate_by]).toEqual([
      401,
      200,
      null,
    ]);
  },
);

test('the command line names the teams, and ending all access cuts the grace short', async () => {
  const { leaver, id, path, team } = await shown();
  const { stderr } = await runCommand(
    ['users', 'disable', leaver.username, '--rotation-grace'],
    database.env,
  );
  expect([await team.mcpStatus(), stderr]).toEqual([200, expect.stringContaining(`teams rotate ${id}`)]);
  await admin.ok('POST', `${path}/end-access`);
  expect(await team.mcpStatus()).toBe(401);
});
