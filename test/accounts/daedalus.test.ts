import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { newPerson } from '@/test/support/shared';
import { fileForm, teamsPath } from '../support/person';

test("Daedalus's whole life cycle, with every call repeated as a reconciler would after a lost answer", async () => {
  const person = await newPerson();
  const daedalus = await person.token({ name: 'Daedalus' });
  const twice = async (statuses, ...call) => {
    const answers = [await daedalus.send(...call), await daedalus.send(...call)];
    expect(
      answers.map(({ status }) => status),
      call.slice(0, 2).join(' '),
    ).toEqual(statuses);
    return answers.map(({ body }) => body);
  };
  const attach = (id, workspace_ids) =>
    twice([200, 200], 'PUT', teamsPath(id, 'workspaces/'), { workspace_ids });
  const provision = async (workspace_id) => {
    await twice([201, 200], 'POST', '/library/api/workspaces/', {
      workspace_id,
      name: workspace_id,
      library_type: 'technical',
      unknown: 1,
    });
    const [job, again] = await twice(
      [202, 200],
      'POST',
      '/library/api/ingest/',
      fileForm({ workspace_id }, `${workspace_id}.md`, '# Bees\n\nThe hive swarmed.'),
    );
    expect([again.job_id, (await person.settled(job)).status]).toEqual([job.job_id, 'completed']);
  };

  // The team is attached before its workspaces exist.
  const id = randomUUID();
  const [registered, repeated] = await twice([201, 200], 'POST', teamsPath(), { id, name: 'Keepers' });
  const agents = daedalus.as(registered.jwt);
  await attach(id, ['north', 'south']);
  expect([repeated.jwt, await agents.finds('hive')]).toEqual([undefined, []]);
  for (const workspace of ['north', 'south']) await provision(workspace);
  expect((await agents.finds('hive')).sort()).toEqual(['north.md', 'south.md']);

  await attach(id, ['south']);
  expect(await agents.finds('hive')).toEqual(['south.md']);

  await twice([200, 200], 'PATCH', teamsPath(id), { paused: true });
  await attach(id, ['south']);
  expect(await agents.finds('hive')).toEqual([]);
  await twice([200, 200], 'PATCH', teamsPath(id), { paused: false });
  expect(await agents.finds('hive')).toEqual(['south.md']);

  await twice([204, 204], 'DELETE', '/library/api/workspaces/south/');
  await twice([404, 404], 'POST', '/library/api/ingest/', { workspace_id: 'south', content: 'Late' });
  expect(await agents.reaches()).toEqual([]);

  // This team's registration never arrived.
  const lost = randomUUID();
  const [first, second] = (await twice([200, 200], 'POST', teamsPath(lost, 'rotate/'))).map(({ jwt }) =>
    daedalus.as(jwt),
  );
  await twice([200, 200], 'POST', teamsPath(), { id: lost, name: 'Late' });
  await attach(lost, ['north']);
  expect([await first.mcpStatus(), await second.finds('hive')]).toEqual([401, ['north.md']]);

  // Nothing that a stale reconciler sends brings a retired team back.
  await twice([204, 204], 'DELETE', teamsPath(id));
  const [stale] = await twice([200, 200], 'POST', teamsPath(), { id, name: 'Keepers' });
  await twice([409, 409], 'PUT', teamsPath(id, 'workspaces/'), { workspace_ids: ['north'] });
  await twice([409, 409], 'POST', teamsPath(id, 'rotate/'));
  expect([stale.active, stale.active_jti, stale.jwt, await agents.mcpStatus()]).toEqual([
    false,
    null,
    undefined,
    401,
  ]);
});
