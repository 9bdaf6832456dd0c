import { Caller } from '@/test/support/caller';
import { allEmbedded, WITH_MODEL } from '@/test/support/embedded';
import { connectMcp } from '@/test/support/mcp-client';
import { fileForm, PASSWORD, Person, teamsPath } from '@/test/support/person';
import { confirm, expect, press, takeSecret, test, visit } from './fixtures';

const PHYSICS =
  '# Tides\n\nThe moon raises two bulges in the ocean, so most coasts see two high tides each day.';
const PAYROLL =
  '# Salaries\n\nThe confidential payroll is paid on the last working day. High earners are listed below.';

test('from the setup link to a team that searches only what it may see', async ({ page, freshServer }) => {
  const server = await freshServer(WITH_MODEL);
  const anonymous = new Caller(server.url);

  await visit(page, server.setupLink);
  await page.getByLabel('Username').fill('admin');
  await page.getByLabel('Password').fill(PASSWORD);
  await press(page, 'Create admin');
  await page.getByRole('link', { name: 'API tokens' }).click();
  await page.getByRole('link', { name: 'Generate API Token' }).first().click();
  await page.getByLabel('Daedalus or automation').check();
  await page.getByLabel('Name', { exact: true }).fill('Daedalus');
  await press(page, 'Generate token');
  const daedalus = new Person(server.url, await takeSecret(page), 'admin');

  const open = await daedalus.workspace('open');
  const closed = await daedalus.workspace('closed');
  await daedalus.ingest(fileForm({ workspace_id: 'open', collection: 'Nature' }, 'tides.md', PHYSICS));
  const closedJob = await daedalus.ingest(
    fileForm({ workspace_id: 'closed', collection: 'Money' }, 'payroll.md', PAYROLL),
  );
  const team = await daedalus.team(['open'], 'Researchers');
  const owner = await Person.signIn(server.url, 'admin');
  await allEmbedded(owner);
  const [hidden] = (await owner.tool('search', { query: 'payroll' })).results;
  const [hiddenCollection] = (await owner.tool('list_collections', { library_uid: closed })).collections;

  for (const modern of [false, true]) {
    await test.step(`the team sees one workspace, ${modern ? 'in revision 2026-07-28' : 'after initialize'}`, async () => {
      const client = await connectMcp(team, { modern });
      const call = (name, args = {}) => client.callTool({ name, arguments: args });
      const { results } = (await call('search', { query: 'high tides payroll' })).structuredContent;
      expect(
        (await call('search', { query: 'Why does the sea rise and fall?' })).structuredContent.results,
      ).toMatchObject([{ source_ref: 'tides.md', matched_by: 'meaning' }]);
      expect(results.map((hit) => [hit.source_ref, hit.library_uid])).toEqual([['tides.md', open]]);
      expect((await call('get_chunk', { chunk_uid: results[0].chunk_uid })).structuredContent.text).toBe(
        PHYSICS,
      );

      const probes = [{}, { library_uid: closed }, { collection_uid: hiddenCollection.uid }];
      for (const { name } of (await client.listTools()).tools) {
        for (const probe of probes) {
          const answer = JSON.stringify(
            await call(name, {
              query: 'confidential payroll',
              chunk_uid: hidden.chunk_uid,
              id: hidden.id,
              ...probe,
            }),
          );
          expect(answer).not.toMatch(new RegExp(`payroll|Money|${closed}|${hidden.item_uid}`, 'i'));
        }
      }

      await daedalus.ok('PUT', teamsPath(team.id, 'workspaces/'), { workspace_ids: [] });
      expect((await call('search', { query: 'tides' })).structuredContent).toEqual({
        results: [],
        mode: 'hybrid',
      });
      await daedalus.ok('PUT', teamsPath(team.id, 'workspaces/'), { workspace_ids: ['open'] });
      await client.close();
    });
  }

  await test.step('a rotation in the browser is shown once, and ends the old JWT', async () => {
    await page.getByRole('link', { name: 'Teams', exact: true }).click();
    await press(page, 'Rotate Researchers');
    await confirm(page, 'Rotate JWT');
    const jwt = await takeSecret(page);
    expect(await team.mcpStatus()).toBe(401);
    const client = await connectMcp(anonymous.as(jwt));
    expect(
      (await client.callTool({ name: 'search', arguments: { query: 'moon' } })).structuredContent.results,
    ).toHaveLength(1);
    await client.close();
    await page.reload();
    expect(await page.content()).not.toContain(jwt);
  });

  await test.step("a second user finds none of the first user's things", async () => {
    const other = await owner.createPerson();
    const [token] = (await owner.ok('GET', '/api/v1/tokens')).data;
    const calls = [
      ['GET', teamsPath(team.id)],
      ['PATCH', teamsPath(team.id), { name: 'Mine' }],
      ['DELETE', teamsPath(team.id)],
      ['PUT', teamsPath(team.id, 'workspaces/'), { workspace_ids: ['closed'] }],
      ['POST', teamsPath(team.id, 'restore/')],
      ['GET', '/library/api/workspaces/closed/'],
      ['PUT', '/library/api/workspaces/closed/', { name: 'Mine' }],
      ['POST', '/library/api/ingest/', { workspace_id: 'closed', content: 'x' }],
      ['POST', '/library/api/ingest/', { library_uid: closed, content: 'x' }],
      ['GET', `/library/api/jobs/${closedJob.job_id}/`],
      ['POST', `/library/api/jobs/${closedJob.job_id}/retry/`],
      ['DELETE', `/api/v1/tokens/${token.id}`],
      ['POST', `/api/v1/tokens/${token.id}/rotate`],
    ];
    for (const [method, path, body] of calls)
      expect(await other.status(method, path, body), `${method} ${path}`).toBe(404);
    const borrowed = await other.team(['open', 'closed']);
    expect(await borrowed.reaches()).toEqual([]);
    expect(await borrowed.finds('payroll tides')).toEqual([]);
  });
});
