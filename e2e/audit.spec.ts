import { readFileSync } from 'node:fs';
import { Person, teamsPath } from '@/test/support/person';
import { embeddedUrl, sql } from '@/test/support/postgres';
import { checkAppearance } from './appearance';
import { expect, press, rowOf, rowsOf, signIn, test, visit } from './fixtures';

test('a refused request is explained from its id: what happened, by whom, and what to do', async ({
  page,
  person,
  site,
}) => {
  const team = await person.team([], '=Night shift');
  await site.admin.ok('POST', teamsPath(team.id, 'rotate/'));
  const { text } = await team.callTool('search', { query: 'x' });
  await page.getByRole('link', { name: 'Audit' }).click();
  await page.getByLabel('Request id').fill(text);
  await press(page, 'Look up');
  await expect(
    page.getByText('The JWT was replaced by a rotation. That was done by admin, just now.'),
  ).toBeVisible();
  await checkAppearance(page, 'full_refusal');

  await page.getByLabel('Action').selectOption('Team rotate');
  await expect(rowsOf(page, 'Changes')).toHaveText([
    new RegExp(`^admin rotated the JWT of ${person.username}’s team =Night shift`),
  ]);
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('link', { name: 'CSV' }).click(),
  ]);
  expect(
    readFileSync(await download.path(), 'utf8')
      .trim()
      .split('\r\n'),
  ).toEqual([expect.stringContaining('action'), expect.stringContaining(`"'=Night shift"`)]);
});

test('a token shows what it reaches and did, and loses what it has not used in one click', async ({
  page,
  freshServer,
}) => {
  const server = await freshServer();
  const admin = await Person.setUp(server);
  const [used, idle, gone] = [
    await admin.library('Used', { Almanac: 'puffin' }),
    await admin.library('Idle'),
    await admin.library('Gone'),
  ];
  const token = await admin.token({ name: 'Roomy', allowed_libraries: [used, idle, gone] });
  await admin.ok('DELETE', `/api/v1/libraries/${gone}`);
  await token.finds('puffin');
  await sql(embeddedUrl(server), "UPDATE audit_event SET at = at - interval '31 days'");
  await signIn(page, admin);

  await visit(page, `${admin.url}/libraries/${idle}`);
  await page.getByRole('tab', { name: 'Access' }).click();
  await page.getByRole('link', { name: 'Roomy' }).click();
  await page.getByRole('tab', { name: 'Reach' }).click();
  await expect(rowOf(page, gone)).toContainText('The library was deleted');
  await page.getByRole('tab', { name: 'Activity' }).click();
  await expect(rowOf(page, 'Almanac')).toContainText('1 time');
  await expect(page.getByText('the library Idle')).toBeVisible();
  await checkAppearance(page, 'full_unused');
  await press(page, 'Remove what is unused');
  await expect(page.getByText('It has more than it needs')).toBeHidden();
  expect((await token.callTool('list_items')).body.error.code).toBe(-32004);
  expect([(await token.ok('GET', '/session')).libraries, await token.finds('puffin')]).toEqual([
    [used],
    ['Almanac'],
  ]);
});
