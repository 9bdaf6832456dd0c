import { childOf, statusesOf, tokenBy } from '@/test/support/delegation';
import { connectionOf } from '@/test/support/oauth-client';
import { Person, teamsPath } from '@/test/support/person';
import { waitFor } from '@/test/support/server';
import { checkAppearance } from './appearance';
import { confirm, dialogOf, expect, press, rowOf, signIn, takeSecret, test, visit } from './fixtures';

test('a leaked token shows what it handed out, which is ended with it, and the team works again after a rotation', async ({
  page,
  person,
}) => {
  const uid = await person.workspace('north');
  const [leaked, team] = [await person.token({ name: 'Leaked' }), await person.team(['north'], 'Keepers')];
  const [made, scout] = [
    await tokenBy(leaked, { name: 'Back door' }),
    await childOf(leaked, { name: 'Scout' }),
  ];
  const runner = await childOf(scout, { name: 'Runner' });
  const stolen = leaked.as((await leaked.ok('POST', teamsPath(team.id, 'rotate/'))).jwt);

  await visit(page, `/audit?q=${made.id}`);
  await page.getByRole('link', { name: 'Leaked' }).click();
  await expect(page.getByRole('heading', { name: 'Leaked' })).toBeVisible();
  await page.getByRole('tab', { name: 'Reach' }).click();
  await expect(page.getByText('It has the manage scope, so it can make a token')).toBeVisible();
  await checkAppearance(page, 'leak_reach');
  await page.getByRole('tab', { name: 'Handed out' }).click();
  await expect(page.getByRole('list', { name: 'Child tokens of Scout' })).toContainText('Runner');
  await expect(rowOf(page, 'Keepers')).toContainText('Team JWT');
  await checkAppearance(page, 'leak_handed_out');
  await press(page, 'Revoke Scout');
  await confirm(page, 'Revoke child token');
  await expect(page.getByText('No live child tokens')).toBeVisible();
  expect(await statusesOf([scout, runner, leaked])).toEqual([401, 401, 200]);

  await page.getByRole('link', { name: 'End them, with this token' }).click();
  const [ending, staying] = ['These end too', 'These keep working'].map((name) =>
    page.getByRole('list', { name }).getByRole('listitem'),
  );
  await expect(ending).toHaveText([/Back door/]);
  await expect(staying).toHaveText([/Keepers/]);
  await checkAppearance(page, 'leak_revoke_default');
  await page.getByRole('radio', { name: 'End the tokens and the team JWTs' }).check();
  await expect(ending).toHaveText([/Back door/, /Keepers/]);
  await expect(staying).toHaveCount(0);
  await checkAppearance(page, 'leak_revoke');
  await press(page, 'Revoke token');
  await expect(rowOf(page, 'Back door')).toContainText('Revoked');
  expect(await statusesOf([leaked, made, stolen])).toEqual([401, 401, 401]);
  await visit(page, `/profile/tokens/${leaked.id}/revoke`);
  await expect(page.getByText('This token is already revoked.')).toBeVisible();

  await visit(page, `/teams/${team.id}`);
  await expect(page.getByText('Needs rotation')).toBeVisible();
  await checkAppearance(page, 'leak_team');
  await press(page, 'Rotate Keepers');
  await confirm(page, 'Rotate JWT');
  expect(await person.as(await takeSecret(page)).reaches()).toEqual([uid]);
});

test('a token and a team are limited to networks, beside the addresses that they were used from', async ({
  page,
  person,
}) => {
  const [token, team] = [await person.token(), await person.team()];
  await statusesOf([token, team]);
  await waitFor(
    'the use',
    async () => (await person.ok('GET', `/api/v1/credentials/team/${team.id}/use`)).addresses.length > 0,
  );
  const field = page.getByLabel('Allowed networks');

  await visit(page, `/profile/tokens/${token.id}`);
  await page.getByText('Restrictions (optional)').click();
  await expect(page.getByRole('list', { name: 'Lately used from' })).toContainText('127.0.0.1');
  await field.fill('127.0.0.1, 10.0.0.0/33');
  await press(page, 'Save changes');
  await expect(field).toHaveAccessibleDescription(/Entry 2: Use an IP address or a CIDR range/);
  await checkAppearance(page, 'networks_token');
  await field.fill('10.0.0.0/8, 192.0.2.7');
  await press(page, 'Save changes');
  await expect(page.getByText('Saved.')).toBeVisible();

  await visit(page, `/teams/${team.id}`);
  await press(page, 'Limit networks');
  await expect(dialogOf(page)).toContainText('127.0.0.1');
  await field.fill('10.0.0.0/8');
  await checkAppearance(page, 'networks_team');
  await confirm(page, 'Save');
  expect(await statusesOf([token, team])).toEqual([401, 401]);
});

test("an admin revokes a user's connection and ends their access, and then ends their own", async ({
  page,
  freshServer,
}) => {
  const admin = await Person.setUp(await freshServer({ MNEMOSYNE_MAX_TOKEN_DAYS: '60' }));
  const member = await admin.createPerson();
  const [connection, token] = [await connectionOf(member), await member.token()];
  await signIn(page, admin);
  await visit(page, `${admin.url}/profile/tokens/add`);
  await expect(page.getByLabel('Expires').locator('option')).toHaveText([
    'As late as allowed',
    'In 7 days',
    'In 30 days',
    'On a date…',
  ]);

  await page.getByRole('link', { name: 'All connections' }).click();
  await press(rowOf(page, member.username), 'Revoke Test client');
  await confirm(page, 'Revoke connection');
  expect(await statusesOf([connection, token])).toEqual([401, 200]);
  await page.getByRole('link', { name: 'Users' }).click();
  await page.getByRole('link', { name: member.username }).click();
  await press(page, `End all access ${member.username}`);
  await checkAppearance(page, 'end_access');
  await confirm(page, 'End access');
  expect(await statusesOf([member, token])).toEqual([401, 401]);

  await page.getByRole('link', { name: 'Settings' }).click();
  await expect(page.getByText('If your account may be compromised')).toBeVisible();
  await press(page, 'End all access admin');
  await press(page, 'End access');
  await expect(page.getByRole('heading', { name: 'Sign in to Mnemosyne' })).toBeVisible();
  expect(await admin.mcpStatus()).toBe(401);
});
