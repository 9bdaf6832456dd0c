import { expect } from 'vitest';
import { cookieCaller } from '../support/browser-cookie';
import { allEmbedded } from '../support/embedded';
import { connectMcp } from '../support/mcp-client';
import { connectionOf, OauthClient } from '../support/oauth-client';
import { PASSWORD, Person, teamsPath } from '../support/person';
import { fixture } from '../support/read-file';
import { docx, pdf, xlsx } from '../support/sample-files';
import { waitFor } from '../support/server';

/** Goes from a new server's setup link to an agent's search, through every part that has files or native code of its own. */
export async function expectMainJob(server) {
  const admin = await Person.setUp(server);
  const browser = await cookieCaller(server.url, { username: 'admin', password: PASSWORD });
  const { status, text } = await browser.send('GET', '/teams');
  const assets = text.match(/\/_next\/static\/[^"\\]+/g);
  expect([status, ...new Set(await Promise.all(assets.map((path) => browser.status('GET', path))))]).toEqual([
    200, 200,
  ]);

  const uid = await admin.workspace('bees', { diary: 'The hive swarmed.' });
  await admin.workspace('private', { secret: 'The hive is hidden.' });
  for (const [filename, bytes] of [
    ['a.docx', docx()],
    ['a.xlsx', xlsx()],
    ...['office/report.doc', 'office/prices.xls', 'hard-files/format-picture.png'].map((path) => [
      path,
      fixture(path),
    ]),
    ['a.pdf', pdf(['Wax'])],
  ])
    expect((await admin.upload(uid, filename, bytes)).error).toBeNull();
  const team = await admin.team(['bees']);
  await allEmbedded(admin);
  expect((await team.finds('Did our bees leave their home?', { mode: 'meaning' }))[0]).toBe('diary');
  const client = await connectMcp(team);
  expect(
    (await client.callTool({ name: 'search', arguments: { query: 'hive' } })).structuredContent.results,
  ).toMatchObject([{ source_ref: 'diary' }]);
  await admin.ok('POST', teamsPath(team.id, 'rotate/'));
  expect(await team.mcpStatus()).toBe(401);

  await admin.ok('POST', '/api/v1/sample-library');
  const connection = await connectionOf(admin);
  await waitFor('the manual', async () => (await connection.finds('Daedalus')).includes('daedalus.md'));
  const consent = await (await OauthClient.register(server.url)).authorize();
  expect(
    (
      await browser
        .with({
          cookie: [
            browser.headers.cookie,
            ...consent.headers.getSetCookie().map((cookie) => cookie.split(';')[0]),
          ].join('; '),
        })
        .send('GET', consent.location)
    ).text,
  ).toContain('Test client');
}
