import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { httpServerForTest } from '@/test/support/local-http';
import { folderForTest, newPerson } from '@/test/support/shared';
import { teamsPath } from '../support/person';
import { runCommand } from '../support/server';

async function applier() {
  const person = await newPerson();
  const [path, env] = [
    join(folderForTest(), 'teams.yaml'),
    { MNEMOSYNE_URL: person.url, MNEMOSYNE_TOKEN: (await person.token()).secret },
  ];
  const apply = (text, ...flags) => (
    writeFileSync(path, text),
    runCommand(['teams', 'apply', path, ...flags], env)
  );
  return { person, apply, env, teams: () => person.ok('GET', teamsPath()) };
}

const file = (id, name, ids) =>
  `teams:\n  - id: ${id}\n    name: ${name}\n${ids ? `    workspace_ids: [${ids}]\n` : ''}`;

test('apply creates, renames, attaches and detaches, prints a JWT once, and is safe to repeat', async () => {
  const { person, apply, teams } = await applier();
  const [id, bond, no, unnamed] = [
    randomUUID(),
    await person.workspace('007'),
    await person.workspace('no'),
    await person.team(['no']),
  ];

  expect(await apply(file(id, 'Scribes', '007'), '--dry-run')).toMatchObject({
    code: 0,
    stdout: '',
    stderr: expect.stringContaining('create, attach 007'),
  });
  expect(await teams()).toHaveLength(1);

  const team = person.as((await apply(file(id, 'Scribes', '007'))).stdout.trim());
  expect(await team.reaches()).toEqual([bond]);
  const before = await teams();
  for (const ids of ['007, 007', undefined])
    expect(await apply(file(id.toUpperCase(), 'Scribes', ids))).toMatchObject({
      code: 0,
      stdout: '',
      stderr: expect.stringContaining('unchanged'),
    });
  expect((await teams()).map(({ etag }) => etag)).toEqual(before.map(({ etag }) => etag));

  expect(
    await apply(Buffer.from(`\uFEFF${file(id, 'Écrivains', 'no').replaceAll('\n', '\r\n')}`, 'utf16le')),
  ).toMatchObject({ code: 0, stdout: '' });
  expect([await team.reaches(), await unnamed.reaches(), (await teams())[1].name]).toEqual([
    [no],
    [no],
    'Écrivains',
  ]);
});

test.each([
  ['is not YAML', () => '  - [', 'line'],
  ['has a bad id', () => '  - { id: seven, name: B }', 'Use a UUID'],
  ['misspells a field', () => `  - { id: ${randomUUID()}, name: B, workspaces: [] }`, 'not a known field'],
  ['has an id twice', (id) => `  - { id: ${id}, name: B }`, 'twice'],
])('a file that %s is refused whole', async (_name, more, message) => {
  const { apply, teams } = await applier();
  const id = randomUUID();
  expect(await apply(file(id, 'A', 'a') + more(id))).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
  expect(await teams()).toEqual([]);
});

test("apply neither brings back a deleted team nor takes another user's", async () => {
  const { person, apply } = await applier();
  const [deleted, foreign] = [await person.team(), await (await newPerson()).team()];
  await person.ok('DELETE', teamsPath(deleted.id));
  expect(await apply(file(deleted.id, 'A', 'a'))).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining('is deleted'),
  });
  expect(await apply(file(foreign.id, 'A', 'a'))).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining('already in use'),
  });
});

test('a file in a legacy code page is refused, and not guessed at', async () => {
  const { apply } = await applier();
  expect(await apply(Buffer.from(file(randomUUID(), 'Café', 'résumé'), 'latin1'))).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('UTF-8'),
  });
});

test('when another call creates the team first, apply says so, prints no JWT and attaches nothing', async () => {
  const { person, apply, teams, env } = await applier();
  // This passes each call on, but makes a registration of its own just before the command's.
  const racing = await httpServerForTest(async (request, response) => {
    const body = (await text(request)) || undefined;
    if (request.method === 'POST') await person.ok('POST', request.url, body);
    const answer = await person.send(request.method, request.url, body);
    response.writeHead(answer.status).end(answer.text);
  });
  env.MNEMOSYNE_URL = racing.url;

  expect(await apply(file(randomUUID(), 'A', 'a'))).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining('created by another call'),
  });
  expect(await teams()).toMatchObject([{ name: 'A', workspace_ids: [] }]);
});
