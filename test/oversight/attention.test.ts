import { expect, test } from 'vitest';
import { childOf, inSeconds, rotationOf, statusesOf, TOKENS } from '@/test/support/delegation';
import { PASSWORD, Person, teamsPath } from '@/test/support/person';
import { waitFor } from '@/test/support/server';
import { admin, newPerson } from '@/test/support/shared';

const ATTENTION = '/api/v1/attention';
const wordsOf = ({ sentence }) => sentence.map(({ text }) => text).join('');
const sentencesOf = async (caller, query = '') =>
  (await caller.ok('GET', `/api/v1/audit?sentences=true&${query}`)).data;

test('an old secret needs attention only once it is used, and ending the overlap spares the new one', async () => {
  const person = await newPerson();
  const [token, team] = [await person.token({ all_libraries: true }), await person.team()];
  const children = [await childOf(token), await childOf(team)];
  const fresh = [
    await rotationOf(person, token.id, 3600),
    person.as((await person.ok('POST', teamsPath(team.id, 'rotate/'), { overlap_seconds: 3600 })).jwt),
  ];
  const totals = async () => {
    const attention = await person.ok('GET', ATTENTION);
    return [attention.tokens_with_old_secret_in_use.total, attention.teams_with_old_secret_in_use.total];
  };
  await statusesOf(fresh);
  await waitFor('the use', async () => (await person.ok('GET', teamsPath(team.id))).last_used_at);
  expect(await totals()).toEqual([0, 0]);
  await statusesOf([token, team]);
  await waitFor('the old secrets to show', async () => String(await totals()) === '1,1');

  for (const path of [`${TOKENS}/${token.id}`, `/api/v1/teams/${team.id}`])
    await admin.ok('POST', `${path}/end-overlap`);
  expect(await statusesOf([token, team, ...children, ...fresh])).toEqual([401, 401, 401, 401, 200, 200]);
  expect(await totals()).toEqual([0, 0]);
  for (const old of [token, team]) {
    const { body } = await old.callTool('list_libraries');
    expect((await person.ok('GET', `/api/v1/refusals/${body.request_id}`)).caused_by.outcome).toBe(
      'overlap_ended',
    );
  }
});

test('an admin can shorten anyone’s token, and nobody can lengthen or revive one that way', async () => {
  const person = await newPerson();
  const token = await person.token();
  const shorten = (seconds) =>
    admin.send('POST', `${TOKENS}/${token.id}/shorten`, { expires_at: inSeconds(seconds) });
  expect((await shorten(3600)).body.effective_status).toBe('active');
  expect((await person.ok('GET', ATTENTION)).tokens_expiring_soon).toMatchObject({
    total: 1,
    data: [{ id: token.id }],
  });
  expect([(await shorten(7200)).status, (await shorten(-1)).status, (await shorten(2)).status]).toEqual([
    409, 400, 200,
  ]);
  await waitFor('the token to expire', async () => (await token.mcpStatus()) === 401);
  expect([(await shorten(3600)).status, await token.mcpStatus()]).toEqual([409, 401]);
});

test('a failed job needs attention until its file is sent again, and an admin’s token learns no one else’s file names', async () => {
  const [person, overseer] = [await newPerson(), await newPerson('admin')];
  const uid = await person.library('Flawed');
  const name = `${person.username}.txt`;
  await person.upload(uid, name, Buffer.from('\x89PNG\r\n\x1a\n\0\0\0', 'latin1'));
  const seenBy = async (caller, query = '') =>
    (await caller.ok('GET', ATTENTION + query)).failed_jobs.data
      .filter((job) => job.source_ref === name)
      .map((job) => job.may_retry);
  const adminToken = await overseer.token({ scopes: ['read', 'manage', 'admin'], all_libraries: true });
  expect([
    await seenBy(person),
    await seenBy(overseer, '?all=true'),
    await seenBy(overseer),
    await seenBy(adminToken, '?all=true'),
  ]).toEqual([[true], [false], [], []]);
  expect([
    await person.status('GET', `${ATTENTION}?all=true`),
    await person.status('GET', '/api/v1/use?all=true'),
  ]).toEqual([403, 403]);
  await person.upload(uid, name, 'Mended.');
  expect(await seenBy(person)).toEqual([]);
});

test('a sentence names only what its reader may see', async () => {
  const [owner, member] = [await newPerson(), await newPerson()];
  const [first, second] = [await owner.library('Open plans'), await owner.library('Secret plans')];
  await owner.grant(first, member, 'owner');
  await member.ingest({ library_uid: first, title: 'Blueprint', source_ref: 'b', content: 'Lines.' });
  const daedalus = await owner.token({ name: 'Private robot' });
  const [item] = (await member.ok('GET', `/api/v1/items?library_uid=${first}`)).data;
  await owner.ok('PATCH', `/api/v1/items/${item.uid}`, { title: 'Secret title' });
  await daedalus.ok('POST', `/api/v1/libraries/${first}/merge`, { into: second });

  const seen = await sentencesOf(member);
  expect(wordsOf(seen[0])).toBe(
    `${owner.username} merged the library Open plans into a library that is deleted or not yours to see. This was done with a token.`,
  );
  expect(JSON.stringify(seen)).not.toMatch(/Secret|Private robot|href/);
  expect((await sentencesOf(owner)).slice(0, 2).map(wordsOf)).toEqual([
    `${owner.username} merged the library Open plans into Secret plans. This was done with the token Private robot.`,
    `${owner.username} renamed or moved Secret title in Open plans.`,
  ]);
});

test('an error that was not about access is looked up by its caller and by admins, and is not listed as a refusal', async () => {
  const [person, stranger] = [await newPerson(), await newPerson()];
  const token = await person.token({ all_libraries: true });
  const overRest = (await token.send('GET', '/api/v1/items/missing')).body.request_id;
  const overMcp = JSON.parse(
    (await token.callTool('search', { limit: 'many' })).body.result.content[0].text,
  ).request_id;
  for (const [id, reason] of [
    [overRest, 'NOT_FOUND'],
    [overMcp, 'INVALID_REQUEST'],
  ]) {
    for (const caller of [person, admin])
      expect(await caller.ok('GET', `/api/v1/refusals/${id}`)).toMatchObject({
        refused: false,
        reason,
        credential: { id: token.id },
      });
    expect(await stranger.status('GET', `/api/v1/refusals/${id}`)).toBe(404);
  }
  expect((await person.ok('GET', '/api/v1/refusals')).data).toEqual([]);
});

test('"search as" tells of the asker’s own libraries only, even when an admin asks', async () => {
  const [overseer, other] = [await newPerson('admin'), await newPerson()];
  const query = `quokka${overseer.username.slice(-6)}`;
  await other.library('Theirs', { a: query });
  const [reached, missed] = [
    await overseer.library('Reached', { a: `Among other words, ${query}.` }),
    await overseer.library('Missed', { a: query }),
  ];
  const searchAs = async (allowed_libraries) => {
    const { id } = await overseer.token({ allowed_libraries });
    return (await overseer.ok('POST', '/api/v1/search-as', { query, credential: { kind: 'token', id } }))
      .out_of_reach;
  };
  expect(await searchAs([reached])).toEqual([{ uid: missed, name: 'Missed', matches: 1, best_rank: 1 }]);
  expect(await searchAs([reached, missed])).toEqual([]);
});

test('"search as" a paused team says so, and does not blame its workspaces', async () => {
  const person = await newPerson();
  await person.workspace('moths', { a: 'Moths.' });
  const { id } = await person.team(['moths']);
  await person.ok('PATCH', teamsPath(id), { paused: true });
  expect(
    await person.ok('POST', '/api/v1/search-as', { query: 'moths', credential: { kind: 'team', id } }),
  ).toMatchObject({
    note: expect.stringContaining('paused'),
    out_of_reach: [],
  });
});

test('a renaming is found by either name, and says both', async () => {
  const person = await newPerson();
  const [team, token, uid] = [
    await person.team([], 'Before'),
    await person.token({ name: 'Before' }),
    await person.library('Before'),
  ];
  await person.workspace('Before');
  await person.ok('PATCH', teamsPath(team.id), { name: 'After', can_write: true });
  await person.ok('PATCH', `${TOKENS}/${token.id}`, { name: 'After' });
  await person.ok('PATCH', `/api/v1/libraries/${uid}`, { name: 'After' });
  await person.ok('PUT', '/library/api/workspaces/Before/', { name: 'After' });
  expect((await sentencesOf(person, 'q=Before&outcome=updated')).map(wordsOf)).toEqual(
    [
      'library After (formerly Before)',
      'library After (formerly Before)',
      'token After (formerly Before)',
      'team After (formerly Before), and set permission to write',
    ].map((what) => `${person.username} edited the ${what}.`),
  );
});

test('no chosen team id or username changes what a sentence names', async () => {
  await admin.ok('POST', '/api/v1/users', { username: 'constructor', password: PASSWORD });
  const person = await Person.signIn(admin.url, 'constructor');
  const [kept, gone] = [await person.library('Payroll'), await person.library('Archive')];
  const maker = await person.token({ name: 'Maker' });
  const { id } = await maker.ok('POST', TOKENS, { name: 'Made', allowed_libraries: [kept, gone] });
  await person.ok('DELETE', `/api/v1/libraries/${gone}`);
  for (const stolen of [kept, gone, maker.id, id])
    await person.ok('POST', teamsPath(), { id: stolen, name: 'Decoy' });
  const [event] = await sentencesOf(admin, `target_id=${id}&action=token_create`);
  expect(wordsOf(event)).toBe(
    'constructor generated the token Made, with read access, the libraries Payroll and Archive and no expiry. This was done with the token Maker.',
  );
  expect(JSON.stringify(event.sentence)).not.toContain('/teams/');
});

test('an old secret shortens no token, and an overlap does not outlast a shortened one', async () => {
  const person = await newPerson();
  const old = await person.token();
  await rotationOf(person, old.id, 3600);
  const call = ['POST', `${TOKENS}/${old.id}/shorten`, { expires_at: inSeconds(60) }];
  expect(await old.status(...call)).toBe(403);
  const { expires_at, previous_valid_until } = await person.ok(...call);
  expect(previous_valid_until).toBe(expires_at);
});

test('testing a credential that is in use leaves its client on the overview', async () => {
  const person = await newPerson();
  const token = await person.token({ all_libraries: true });
  const lastCall = async () => (await person.ok('GET', '/api/v1/overview')).last_call;
  await token.with({ 'x-client-name': 'Editor' }).finds('anything');
  const before = await waitFor('the first call', lastCall);
  await token.with({ 'x-client-name': 'Test connection' }).finds('anything');
  await waitFor(
    'the test',
    async () => (await person.ok('GET', `${TOKENS}/${token.id}`)).last_used_at > before.last_used_at,
  );
  expect(await lastCall()).toMatchObject({ client_name: 'Editor' });
});
