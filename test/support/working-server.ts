import { expect } from 'vitest';
import { childOf } from './delegation';
import { Person } from './person';
import { runCommand, waitFor } from './server';

/** Sets up a new server and goes through what a database's settings could break: jobs, search, times and the trail. */
export async function expectWorkingServer(server) {
  const admin = await Person.setUp(server);
  await admin.workspace('orchard', { note: 'persimmon' });
  expect(await (await childOf(await admin.team(['orchard']))).finds('persimmon')).toEqual(['note']);

  // The day and the month can be taken for each other.
  const later = await admin.token({ expires_at: '2099-02-03T04:05:06.000Z' });
  expect(await admin.ok('GET', `/api/v1/tokens/${later.id}`)).toMatchObject({
    expires_at: '2099-02-03T04:05:06.000Z',
  });
  expect(await later.mcpStatus()).toBe(200);
  const brief = await admin.token({ expires_at: new Date(Date.now() + 2000).toISOString() });
  await waitFor('the token to expire', async () => (await brief.mcpStatus()) === 401, 20);
  expect(await runCommand(['audit', 'verify'], server.env)).toMatchObject({ code: 0 });
  return admin;
}
