import { expect, test } from 'vitest';
import { CONTENT_TABLES } from '@/lib/knowledge/items/content-tables';
import { allEmbedded, WITH_MODEL } from '@/test/support/embedded';
import { sql } from '@/test/support/postgres';
import { inspect, ownServer, serverForTest } from '@/test/support/shared';

test('the list of content tables names every table under row-level security, and no other', async () => {
  const secured = await inspect('SELECT relname FROM pg_class WHERE relrowsecurity AND relforcerowsecurity');
  expect(secured.map(({ relname }) => relname).sort()).toEqual(CONTENT_TABLES.map(({ name }) => name).sort());
});

test("merging moves a library's rows of every content table, and deleting removes them", async () => {
  const { admin, server, database } = await ownServer(WITH_MODEL);
  let person = admin;
  const [source, target] = [await person.library('Source'), await person.library('Target')];
  await person.ingest({ library_uid: source, collection: 'Fruit', content: 'Medlar' });
  await person.upload(source, 'failed.gif', 'GIF89a');
  for (const content of ['Sloe', 'sloe'])
    await person.ok('POST', '/api/v1/memories', { library_uid: source, content });
  await person.settled(await person.ok('POST', '/api/v1/consolidate', { library_uid: source }));
  await allEmbedded(person);
  // With no worker the index is not merged, so its rows stay as they are.
  await server.stop();
  person = admin.at((await serverForTest({ ...database.env, MNEMOSYNE_ROLE: 'web' })).url);
  await person.tool('forget', await person.tool('remember', { library_uid: source, content: 'Fig' }));
  const counts = (uid) =>
    Promise.all(
      CONTENT_TABLES.map(
        async ({ name }) =>
          (await sql(database.superuserUrl, `SELECT FROM ${name} WHERE library_uid = $1`, [uid])).length,
      ),
    );

  const before = await counts(source);
  const none = before.map(() => 0);
  expect(before).not.toContain(0);
  await person.ok('POST', `/api/v1/libraries/${source}/merge`, { into: target });
  expect([await counts(source), await counts(target)]).toEqual([none, before]);
  await person.ok('DELETE', `/api/v1/libraries/${target}`);
  expect(await counts(target)).toEqual(none);
});
