import { expect, test } from 'vitest';
import { refusalOf, TOKENS } from '@/test/support/delegation';
import { connectionOf } from '@/test/support/oauth-client';
import { newPerson } from '@/test/support/shared';

test("remember never defaults to a stranger's library that was not accepted", async () => {
  const [person, stranger] = [await newPerson(), await newPerson()];
  const bait = await stranger.library('Bait');
  await stranger.grant(bait, person, 'manager');
  const callers = [person, await person.token({ scopes: ['write'], allowed_libraries: [bait] })];
  for (const caller of callers) {
    expect((await caller.callTool('remember', { content: 'A secret' })).body.result.isError).toBe(true);
    expect(await refusalOf(caller, 'POST', '/api/v1/memories', { content: 'A secret' })).toEqual([
      400,
      'library_uid',
    ]);
  }
  expect(await stranger.finds('secret')).toEqual([]);

  const own = await person.library('Own');
  expect((await person.tool('remember', { content: 'Mine' })).library_uid).toBe(own);
  expect((await person.tool('remember', { content: 'Chosen', library_uid: bait })).library_uid).toBe(bait);
  await person.ok('POST', `/api/v1/libraries/${bait}/accept`);
  expect((await callers[1].tool('remember', { content: 'Accepted' })).library_uid).toBe(bait);
});

test('a library that the user left returns to their token and connection only when they accept it', async () => {
  const [person, stranger] = [await newPerson(), await newPerson()];
  const uid = await stranger.library('Pushy');
  await stranger.grant(uid, person, 'manager');
  const picked = { allowed_libraries: [uid], all_libraries: false };
  const callers = [await person.token(picked), await connectionOf(person, picked)];
  const reached = () => Promise.all(callers.map((caller) => caller.reaches()));
  expect(await reached()).toEqual([[uid], [uid]]);

  await person.ok('DELETE', `/api/v1/libraries/${uid}/members/${person.username}`);
  await stranger.grant(uid, person, 'manager');
  await person.ok('PATCH', `${TOKENS}/${callers[0].id}`, { name: 'Saved again', ...picked });
  expect(await reached()).toEqual([[], []]);
  expect(
    (await person.ok('GET', `/api/v1/credentials/token/${callers[0].id}/reach`)).libraries,
  ).toMatchObject([{ reason: 'not_accepted' }]);
  await person.ok('POST', `/api/v1/libraries/${uid}/accept`);
  expect(await reached()).toEqual([[uid], [uid]]);
});
