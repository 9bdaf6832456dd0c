import { parse } from 'csv-parse/sync';
import pg from 'pg';
import { afterEach, beforeAll, describe, expect, test } from 'vitest';
import { connectMcp } from '@/test/support/mcp-client';
import { Person, teamsPath } from '@/test/support/person';
import { createDatabase, sql } from '@/test/support/postgres';
import { runCommand, startServer, waitFor } from '@/test/support/server';
import { admin, newPerson, nobody, ownServer, postgres } from '@/test/support/shared';

describe('audit verify', () => {
  let own, head, rows;
  const verify = (...flags) => runCommand(['audit', 'verify', ...flags], own.env);
  const change = (text) => sql(own.superuserUrl, text);

  beforeAll(async () => {
    own = await createDatabase(postgres);
    const servers = await Promise.all([startServer(own.env), startServer(own.env)]);
    const operator = await Person.setUp(servers[0]);
    await Promise.all(
      Array.from({ length: 60 }, (_, index) =>
        operator.at(servers[index % 2].url).ok('POST', '/api/v1/tokens', { name: `Token ${index}` }),
      ),
    );
    await Promise.all(servers.map((server) => server.stop()));
    await change('CREATE TABLE original AS TABLE audit_event');
    [{ hash: head, seq: rows }] = await change('SELECT hash, seq FROM audit_event ORDER BY seq DESC LIMIT 1');
  });
  afterEach(() => change('TRUNCATE audit_event; INSERT INTO audit_event TABLE original'));

  test('passes a chain that two instances wrote at once, and prints its head', async () => {
    expect([rows, await verify('--head', head)]).toMatchObject(['63', { code: 0, stdout: `${head}\n` }]);
  });

  test.each([
    ['an edit', "UPDATE audit_event SET username = 'other' WHERE seq = 20", /^Row 20 was changed/],
    [
      'a changed time',
      "UPDATE audit_event SET at = at + interval '1 ms' WHERE seq = 63",
      /^Row 63 was changed/,
    ],
    ['a removal', 'DELETE FROM audit_event WHERE seq = 20', /^Row 20 is missing/],
    [
      'a swap',
      'UPDATE audit_event SET seq = -seq WHERE seq IN (20, 21); UPDATE audit_event SET seq = 41 + seq WHERE seq < 0',
      /^Row 20 was changed or moved/,
    ],
    ['an emptied table', 'DELETE FROM audit_event', /^Row 1 is missing/],
  ])('names the place of %s', async (_name, tampering, place) => {
    await change(tampering);
    expect(await verify()).toMatchObject({ code: 1, stdout: '', stderr: expect.stringMatching(place) });
  });

  test('detects a cut tail only when given the earlier head', async () => {
    await change('DELETE FROM audit_event WHERE seq > 60');
    expect([(await verify()).code, await verify('--head', head)]).toMatchObject([
      0,
      { code: 1, stderr: expect.stringMatching(/after row 60 were cut/) },
    ]);
  });
});

test("users see their own trail and admins everyone's, filtered, paged and exported as text", async () => {
  const [person, stranger] = [await newPerson(), await newPerson()];
  const names = ['=cmd|"/c calc"!A0', 'Zoë, "quoted"\nline'];
  const tokens = [await person.token({ name: names[0] }), await person.token({ name: names[1] })];
  const { headers } = await admin.send('DELETE', `/api/v1/tokens/${tokens[0].id}`);
  const about = async (caller) => (await caller.ok('GET', `/api/v1/audit?target_id=${tokens[0].id}`)).data;
  expect(await about(person)).toMatchObject([
    { action: 'token_revoke', username: 'admin', request_id: headers.get('x-request-id') },
    { action: 'token_create', credential_kind: 'session' },
  ]);
  expect([await about(admin), await about(stranger)]).toEqual([await about(person), []]);

  const first = await person.ok('GET', '/api/v1/audit?action=token_create&limit=1');
  const second = await person.ok(
    'GET',
    `/api/v1/audit?action=token_create&limit=1&cursor=${first.next_cursor}`,
  );
  expect([first.data[0].details.name, second.data[0].details.name, second.next_cursor]).toEqual([
    names[1],
    names[0],
    null,
  ]);
  expect((await person.ok('GET', '/api/v1/audit?until=2001-01-01T00:00:00Z')).data).toEqual([]);

  const exported = async (format) =>
    (await person.send('GET', `/api/v1/audit/export?action=token_create&format=${format}`)).text;
  expect(parse(await exported('csv'), { columns: true }).map((row) => row.name)).toEqual([
    names[1],
    `'${names[0]}`,
  ]);
  expect(
    (await exported('jsonl'))
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toEqual([...first.data, ...second.data]);
});

test("a team's calls, client and items are recorded under its owner, even while an admin holds its JWT", async () => {
  const owner = await newPerson();
  await owner.workspace('notes', { Almanac: 'puffin' });
  const { id } = await owner.team(['notes']);
  const client = await connectMcp(nobody.as((await admin.ok('POST', teamsPath(id, 'rotate/'))).jwt), {
    name: 'Pallas',
  });
  for (const name of ['search', 'search', 'list_libraries'])
    await client.callTool({ name, arguments: { query: 'puffin' } });
  const use = await waitFor('the calls', async () => {
    const found = await owner.ok('GET', `/api/v1/credentials/team/${id}/use`);
    return found.calls.find(({ tool }) => tool === 'list_libraries') && found.items[0]?.times === 2 && found;
  });
  expect(use).toMatchObject({
    calls: [
      { tool: 'list_libraries', calls: 1 },
      { tool: 'search', calls: 2 },
    ],
    items: [{ title: 'Almanac' }],
    unused: { libraries: [], tools: [] },
  });
  expect((await owner.ok('GET', '/api/v1/use')).calls).toEqual(use.calls);
  expect((await owner.ok('GET', teamsPath(id))).client_name).toBe('Pallas');
});

test('requests go on while the record of use cannot be written', async () => {
  const { database: own, admin: operator } = await ownServer();
  await operator.library('Notes', { note: 'puffin' });
  const token = await operator.token({ all_libraries: true });
  const blocker = new pg.Client(own.superuserUrl);
  await blocker.connect();
  await blocker.query('BEGIN; LOCK usage_count, usage_item, refusal');
  const waiters = async () =>
    (
      await blocker.query(
        'SELECT FROM pg_locks WHERE NOT granted AND database = (SELECT oid FROM pg_database WHERE datname = current_database())',
      )
    ).rowCount;
  const answers = async () =>
    expect([await token.finds('puffin'), await token.as('bad').mcpStatus()]).toEqual([['note'], 401]);
  await waitFor('both writers to be stuck', () => answers().then(async () => (await waiters()) === 2));
  await answers();
  await blocker.end();
});

test('the trail is searched by what its details say, and not by how JSON writes them', async () => {
  const person = await newPerson();
  const { id } = await person.token({ name: 'The "C:\\" drive', allowed_tools: ['get_chunk'] });
  const found = async (q) =>
    (await person.ok('GET', `/api/v1/audit?q=${encodeURIComponent(q)}`)).data.map((row) => row.target_id);
  expect(await Promise.all(['"c:\\" DRIVE', 'get_chunk', 'allowed_tools', '":"'].map(found))).toEqual([
    [id],
    [id],
    [id],
    [],
  ]);
});
