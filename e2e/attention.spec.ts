import { inSeconds, rotationOf, statusesOf } from '@/test/support/delegation';
import { connectionOf } from '@/test/support/oauth-client';
import { Person, teamsPath } from '@/test/support/person';
import { embeddedUrl, sql } from '@/test/support/postgres';
import { checkAppearance } from './appearance';
import { confirm, dialogOf, expect, namesIn, press, signIn, takeSecret, test, visit } from './fixtures';

const DAY = 86_400;

test('an admin’s overview shows the whole server’s use and what needs attention, each with its fix', async ({
  page,
  freshServer,
}) => {
  const server = await freshServer();
  const admin = await Person.setUp(server);
  const [person, leaver] = [await admin.createPerson(), await admin.createPerson()];
  const lasting = { expires_at: inSeconds(200 * DAY) };
  const idle = [await person.token({ name: 'Dusty', ...lasting }), await connectionOf(person)];
  const idleTeam = await person.team([], 'Sleepers');
  for (const table of ['token', 'team', 'connection'])
    await sql(embeddedUrl(server), `UPDATE ${table} SET created_at = now() - interval '31 days'`);
  for (const name of ['Eternal', 'Undying', 'Ageless', 'Deathless']) await person.token({ name });
  await admin.token({ name: 'Fading', expires_at: inSeconds(3 * DAY) });
  const old = [await person.token({ name: 'Slow mover', ...lasting }), await person.team([], 'Laggards')];
  const renewed = [
    await rotationOf(person, old[0].id, DAY),
    person.as((await person.ok('POST', teamsPath(old[1].id, 'rotate/'), { overlap_seconds: DAY })).jwt),
  ];
  for (const caller of old) await caller.finds('anything');
  await leaver.library('Left');
  await admin.ok('PATCH', `/api/v1/users/${leaver.username}`, { active: false });
  const broken = Buffer.from('\x89PNG', 'latin1');
  await admin.upload(await admin.library('Mine'), 'mine.bin', broken);
  await person.upload(await person.library('Theirs'), 'theirs.bin', broken);
  await expect
    .poll(
      async () => (await admin.ok('GET', '/api/v1/attention?all=true')).teams_with_old_secret_in_use.total,
    )
    .toBe(1);

  await signIn(page, admin);
  await visit(page, admin.url);
  await expect(page.getByRole('heading', { name: 'Use of the whole server' })).toBeVisible();
  await expect(page.getByRole('figure')).toContainText('search 2');
  await checkAppearance(page, 'attention');

  const listOf = (name) => page.getByRole('list', { name });
  async function fix(list, button, submit) {
    await press(listOf(list), button);
    await confirm(page, submit);
    await expect(listOf(list)).toBeHidden();
  }
  await fix('Tokens whose old secret is still in use', 'End old secret of Slow mover', 'End it now');
  await fix('Teams whose old JWT is still in use', 'End old JWT of Laggards', 'End it now');
  await fix('Tokens about to expire', 'Extend Fading', 'Save expiry');
  await fix('Tokens unused for 30 days', 'Revoke Dusty', 'Revoke token');
  await fix('Connections unused for 30 days', /^Revoke/, 'Revoke connection');
  await fix('Teams unused for 30 days', 'Pause Sleepers', 'Pause team');
  expect(await statusesOf([...old, ...renewed, ...idle])).toEqual([401, 401, 200, 200, 401, 401]);
  expect((await person.ok('GET', teamsPath(idleTeam.id))).paused).toBe(true);

  const library = await person.library('Ledger');
  await person.token({ name: 'Waning', allowed_libraries: [library], expires_at: inSeconds(DAY) });
  await visit(page, admin.url);
  await press(page, 'Issue a new one in place of Waning');
  await expect(dialogOf(page).getByRole('checkbox', { name: 'Ledger' })).toBeChecked();
  await confirm(page, 'Generate token');
  expect(await person.as(await takeSecret(page)).reaches()).toEqual([library]);

  await press(page, 'Name an owner of Left');
  await dialogOf(page).getByRole('radio', { name: person.username }).check();
  await confirm(page, 'Make owner');
  await expect(listOf('Libraries with no active owner')).toBeHidden();

  await press(page, 'Dismiss mine.bin');
  await expect(listOf('Failed jobs').getByRole('listitem')).toHaveText([/theirs\.bin.*Only its sender/]);

  await page.getByRole('link', { name: 'See all tokens that never expire' }).click();
  await expect(namesIn(page, 'Tokens')).toHaveCount(4);
  await page.goBack();
  await press(page, 'Set an expiry for Deathless');
  await confirm(page, 'Save expiry');
  await expect(listOf('Tokens that never expire').getByRole('link')).toHaveText([
    'Ageless',
    'Undying',
    'Eternal',
  ]);

  await page.context().clearCookies();
  await signIn(page, person);
  await expect(page.getByRole('heading', { name: 'Use', exact: true })).toBeVisible();
  await expect(page.getByRole('button', { name: 'Retry theirs.bin' })).toBeVisible();
});

test('the owner of a secret that someone tried to store is told, and dismisses the notice', async ({
  page,
  person,
  site,
}) => {
  const token = await person.token({ name: 'Pasted', expires_at: inSeconds(200 * DAY) });
  const sender = await site.admin.createPerson();
  const memory = { library_uid: await sender.library('Notes'), content: `Use ${token.secret} for search.` };
  expect((await sender.send('POST', '/api/v1/memories', memory)).status).toBe(400);

  await visit(page, '/');
  const notices = page.getByRole('list', { name: 'Secrets that someone tried to store' });
  await expect(notices).toContainText(`${sender.username} sent its secret in a memory`);
  await checkAppearance(page, 'attention_exposed');
  await press(page, 'Dismiss the notice about Pasted');
  await expect(notices).toBeHidden();
});
