import { beforeAll, describe, expect, test } from 'vitest';
import { allEmbedded, WITH_MODEL } from '@/test/support/embedded';
import { HANDBOOK, QUESTIONS } from '@/test/support/handbook';
import { indexAtRest } from '@/test/support/index-at-rest';
import { connectMcp } from '@/test/support/mcp-client';
import { Person } from '@/test/support/person';
import { createDatabase } from '@/test/support/postgres';
import { runCommand, startServer } from '@/test/support/server';
import { newPerson, nobody, postgres } from '@/test/support/shared';

const ERRORS = {
  'errors/4012': 'ERR-4012 means the disk is full.',
  'errors/4013': 'ERR-4013 means the disk is locked.',
};

let admin, person, database;
const search = (query, fields = {}, caller = person) => caller.tool('search', { query, ...fields });

async function personWith(documents) {
  const someone = await admin.createPerson();
  const uid = await someone.library('Handbook', documents);
  await allEmbedded(someone);
  return [someone, uid];
}

beforeAll(async () => {
  database = await createDatabase(postgres);
  const server = await startServer({ ...database.env, ...WITH_MODEL });
  admin = await Person.setUp(server);
  [person] = await personWith({ ...HANDBOOK, ...ERRORS, russian: 'Столовая открывается в полдень.' });
  return () => server.stop();
});

test.each(Object.entries(QUESTIONS))('%s is found by a question in other words', async (name, query) => {
  expect(await person.finds(query, { mode: 'keyword' })).toEqual([]);
  const client = await connectMcp(await person.token({ all_libraries: true }));
  const { structuredContent: found } = await client.callTool({ name: 'search', arguments: { query } });
  await client.close();
  expect([found.mode, found.note]).toEqual(['hybrid', undefined]);
  expect(found.results[0]).toMatchObject({ source_ref: name, matched_by: 'meaning' });
});

test('one word is enough', async () => {
  expect((await person.finds('vacation'))[0]).toBe('leave');
});

test('each hit says how it matched, in each mode', async () => {
  const matches = async (mode) => {
    const found = await search('How many days of vacation and holidays do I get, noon?', { mode });
    return [found.mode, Object.fromEntries(found.results.map((hit) => [hit.source_ref, hit.matched_by]))];
  };
  expect(await matches('hybrid')).toEqual(['hybrid', { leave: 'both', canteen: 'keyword' }]);
  expect(await matches('keyword')).toEqual(['keyword', { leave: 'keyword', canteen: 'keyword' }]);
  expect(await matches('meaning')).toEqual(['meaning', { leave: 'meaning' }]);
});

test.each(['Why are flamingos pink?', 'quantum chromodynamics', 'zxqv wrtp', 'ERR-4014', '4014', '🦩'])(
  'the unrelated query %s finds nothing',
  async (query) => expect(await person.finds(query)).toEqual([]),
);

test('an identifier finds that one, and leads inside a question', async () => {
  expect(await person.finds('ERR-4012')).toEqual(['errors/4012']);
  expect((await person.finds('What does ERR-4013 mean?'))[0]).toBe('errors/4013');
});

test('a phrase must still match as written, and one that nothing has is searched for by meaning', async () => {
  expect(await person.finds('vacation "help desk"')).toEqual(['laptop']);
  expect(await search('"vacation allowance"', { limit: 1 })).toMatchObject({
    mode: 'hybrid',
    note: expect.stringContaining('quoted phrase'),
    results: [{ source_ref: 'leave' }],
  });
});

test('a script that the model does not know is searched for by keyword, and the answer says so', async () => {
  expect(await search('Когда открывается столовая?')).toMatchObject({
    mode: 'keyword',
    note: expect.stringContaining('script'),
    results: [{ source_ref: 'russian' }],
  });
  expect(await person.finds('Почему фламинго розовые?')).toEqual([]);
});

describe('the preview', () => {
  const filler = (topic) =>
    Array.from(
      { length: 7 },
      (_, n) => `The ${topic} in wing ${n} is cleaned and inspected on weekdays by the facilities staff.`,
    ).join(' ');
  let someone;
  beforeAll(async () => {
    const hours =
      'Staff work from nine to five, and may start earlier or later if their team agrees. '.repeat(6);
    [someone] = await personWith({
      rules: [
        'You get a badge at the ZX-81 kiosk.',
        filler('lift'),
        filler('boiler'),
        HANDBOOK.leave,
        filler('roof'),
      ].join('\n\n'),
      hours: `${hours}Parents get six months away on full pay after a baby is born or adopted. Mothers and fathers may share that time.`,
    });
  });

  test('shows the part that matched by meaning, and not a stray word', async () => {
    const [hit] = (await search(QUESTIONS.leave, {}, someone)).results;
    expect(hit.text_preview).toMatch(/^…Employees are entitled/);
  });

  test('shows the closest part of a long paragraph', async () => {
    const { results } = await search(
      'maternity and paternity rights of employees',
      { mode: 'meaning' },
      someone,
    );
    expect(results.find((hit) => hit.source_ref === 'hours').text_preview).toMatch(
      /^….*after a baby is born/s,
    );
  });

  test('shows the words where they are the match', async () => {
    expect((await search('ZX-81 kiosk', {}, someone)).results[0].text_preview).toContain('ZX-81 kiosk');
  });
});

test('a memory is found by meaning when its call returns, as it is then, and a promotion counts', async () => {
  const someone = await admin.createPerson();
  await someone.library('Notes');
  const found = async (query) => (await search(query, { mode: 'meaning' }, someone)).results;
  const { id } = await someone.tool('remember', { content: HANDBOOK.leave });
  expect(await found(QUESTIONS.leave)).toMatchObject([{ item_uid: id }]);

  await someone.tool('update_memory', { id, content: HANDBOOK.canteen });
  expect(await found(QUESTIONS.leave)).toEqual([]);
  const [{ score }] = await found(QUESTIONS.canteen);
  await someone.ok('POST', `/api/v1/memories/${id}/promote`);
  expect((await found(QUESTIONS.canteen))[0].score).toBeCloseTo(1.5 * score, 4);

  await someone.tool('forget', { id });
  expect(await found(QUESTIONS.canteen)).toEqual([]);
});

test('a replaced or deleted document is not found, and merging changes no score', async () => {
  const [someone, uid] = await personWith(HANDBOOK);
  const scores = async () =>
    (await search(QUESTIONS.expenses, {}, someone)).results.map((hit) => [hit.source_ref, hit.score]);
  const { item_uid } = await someone.ingest({
    library_uid: uid,
    source_ref: 'leave',
    content: 'The car park closes at ten.',
  });
  expect(await someone.finds(QUESTIONS.leave)).toEqual([]);
  await allEmbedded(someone);
  expect((await someone.finds('Where can I put my vehicle overnight?'))[0]).toBe('leave');
  await someone.ok('DELETE', `/api/v1/items/${item_uid}`);
  expect(await someone.finds('Where can I put my vehicle overnight?')).not.toContain('leave');

  const before = await scores();
  await someone.ok('POST', `/api/v1/libraries/${uid}/merge`, { into: await someone.library('Other') });
  await indexAtRest(database.superuserUrl);
  expect([before[0][0], await scores()]).toEqual(['expenses', before]);
});

test('the command line has the mode', async () => {
  const env = {
    MNEMOSYNE_URL: person.url,
    MNEMOSYNE_TOKEN: (await person.token({ all_libraries: true })).secret,
  };
  const run = (...args) => runCommand(['search', ...args, QUESTIONS.leave], env);
  expect((await run()).stdout).toContain('annual leave');
  expect(await run('--mode', 'keyword')).toMatchObject({ stdout: '', stderr: 'Nothing found.\n' });
  expect(await run('--mode', 'magic')).toMatchObject({ stderr: expect.stringContaining('mode') });
});

test('with the model off, a search and the health check say so', async () => {
  const someone = await newPerson();
  await someone.library('Handbook', HANDBOOK);
  expect(await search('annual leave', { mode: 'meaning' }, someone)).toMatchObject({
    mode: 'keyword',
    note: expect.stringContaining('is off'),
    results: [{ source_ref: 'leave' }],
  });
  expect((await someone.tool('get_health')).search_by_meaning.state).toBe('off');
  expect(await nobody.ok('GET', '/healthz')).toEqual({ status: 'ok' });
});
