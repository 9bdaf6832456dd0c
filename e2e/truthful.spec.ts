import { Person, teamsPath } from '@/test/support/person';
import { runCommand } from '@/test/support/server';
import { checkAppearance } from './appearance';
import { confirm, dialogOf, expect, press, rowOf, rowsOf, signIn, takeSecret, test, visit } from './fixtures';

test('a disabled user’s tokens and teams say that they are refused, and why', async ({
  page,
  site: { admin, server },
}) => {
  const leaver = await admin.createPerson();
  const [token, team] = [await leaver.token({ name: 'Left behind' }), await leaver.team([], 'Orphans')];
  await admin.ok('PATCH', `/api/v1/users/${leaver.username}`, { active: false });
  expect([await token.mcpStatus(), await team.mcpStatus()]).toEqual([401, 401]);
  await signIn(page, admin);
  for (const [list, name] of [
    ['tokens', 'Left behind'],
    ['teams', 'Orphans'],
  ]) {
    await visit(page, `/admin/${list}?q=${leaver.username}`);
    await expect(rowOf(page, name)).toContainText('Owner disabled');
    await page.getByLabel('Status').selectOption('Active');
    await expect(page.getByText(`No ${list} match`)).toBeVisible();
    await page.getByLabel('Status').selectOption('Owner disabled');
    await page.getByRole('link', { name, exact: true }).click();
    await expect(
      page.getByText("Its requests are refused. The credential's user is disabled."),
    ).toBeVisible();
    await expect(page.getByText('Active', { exact: true })).toBeHidden();
  }
  await checkAppearance(page, 'disabled_team');
  const printed = [
    await runCommand(['tokens', 'list', '--user', leaver.username], server.env),
    await runCommand(['teams', 'list', '--all'], {
      MNEMOSYNE_URL: server.url,
      MNEMOSYNE_TOKEN: admin.secret,
    }),
  ];
  expect(printed.map(({ stdout }) => stdout).join('')).toMatch(
    /owner disabled.*Left behind[^]*owner disabled.*Orphans/,
  );
});

test('a library’s name in a team’s picker offers that library, and the step that makes it attachable', async ({
  page,
  person,
  site,
}) => {
  const uid = await person.library('Field Notes');
  await site.admin.grant(await site.admin.library('Field Budget'), person, 'manager');
  const kept = await person.workspace('kept');
  const team = await person.team();
  await visit(page, `/teams/${team.id}`);
  await page.getByRole('checkbox', { name: 'kept' }).check();
  await page.getByLabel('Search workspaces').fill('field');
  await expect(rowOf(page, 'Field Budget')).toContainText("this library is someone else's");
  await page.getByLabel('Search workspaces').fill('field notes');
  await expect(rowOf(page, 'Field Notes')).toContainText('not a workspace yet');
  await expect(page.getByRole('button', { name: 'Add as an id' })).toBeHidden();
  await checkAppearance(page, 'team_offer');
  await press(page, /^Make it a workspace/);
  await expect(page.getByLabel('Workspace id')).toHaveValue('field-notes');
  await confirm(page, 'Make and attach');
  await expect(page.getByRole('checkbox', { name: 'Field Notes' })).toBeChecked();
  expect(await team.reaches()).toEqual([uid]);
  await press(page, 'Save workspaces');
  await expect(page.getByText('Saved.')).toBeVisible();
  expect(await team.reaches()).toEqual([uid, kept]);
});

test('a library’s name that was saved as an id is mended from the team’s page', async ({ page, person }) => {
  const uid = await person.library('Almanac');
  const team = await person.team(['Almanac']);
  await visit(page, `/teams/${team.id}`);
  await press(page, /^Make it a workspace/);
  await confirm(page, 'Make and attach');
  expect(await team.reaches()).toEqual([uid]);
  expect((await person.ok('GET', teamsPath(team.id))).workspace_ids).toEqual(['Almanac']);
});

test('Back and reload warn before a new JWT is lost, and neither brings it back afterwards', async ({
  page,
  person,
}) => {
  const team = await person.team([], 'Lookouts');
  await visit(page, '/teams');
  await page.getByRole('link', { name: 'Lookouts' }).click();
  await expect(page.getByRole('heading', { name: 'Lookouts' })).toBeVisible();
  await press(page, 'Rotate Lookouts');
  await confirm(page, 'Rotate JWT');
  const jwt = await page.getByTestId('secret').textContent();
  expect(await team.mcpStatus()).toBe(401);

  await page.goBack();
  await expect(dialogOf(page).getByRole('alert')).toContainText('You have not copied the JWT');
  await checkAppearance(page, 'reveal_back');
  await press(page, 'Keep it open');
  const warned = page.waitForEvent('dialog');
  await page.evaluate(() => void setTimeout(() => location.reload()));
  expect((await warned).type()).toBe('beforeunload');
  await (await warned).dismiss();

  expect(await takeSecret(page)).toBe(jwt);
  expect(await person.as(jwt).mcpStatus()).toBe(200);
  const warnings = [];
  page.on('dialog', (dialog) => warnings.push(dialog.accept()));
  for (const move of [() => page.goForward(), () => page.reload()]) {
    await move();
    await expect(page.getByRole('heading', { name: 'Lookouts' })).toBeVisible();
    expect(await page.content()).not.toContain(jwt);
  }
  expect(warnings).toEqual([]);
});

test('a JWT that arrives after Back is still shown', async ({ page, person }) => {
  await person.team([], 'Stragglers');
  await visit(page, '/teams');
  await page.getByRole('link', { name: 'Stragglers' }).click();
  await expect(page.getByRole('heading', { name: 'Stragglers' })).toBeVisible();
  const held = new Promise((resolve) => void page.route('**/rotate/', resolve));
  await press(page, 'Rotate Stragglers');
  await press(page, 'Rotate JWT');
  const request = await held;
  await page.goBack();
  await expect(page.getByRole('heading', { name: 'Teams' })).toBeVisible();
  await request.continue();
  expect(await person.as(await takeSecret(page)).mcpStatus()).toBe(200);
});

test('rotating the token that one is signed in with shows its secret before asking to sign in again', async ({
  page,
  site: { admin },
}) => {
  const token = await admin.token({ name: 'Own key' });
  await visit(page, '/login');
  await press(page, 'Use a token');
  await page.getByLabel('API token').fill(token.secret);
  await press(page, 'Sign in');
  await expect(page.getByRole('heading', { name: 'Overview' })).toBeVisible();
  await visit(page, `/profile/tokens/${token.id}`);
  await press(page, 'Rotate Own key');
  const refused = page.waitForResponse((response) => response.status() === 401);
  await confirm(page, 'Rotate token');
  await refused;
  await press(page, 'Test connection');
  await expect(page.getByText('Connected')).toBeVisible();
  expect(await admin.as(await takeSecret(page)).mcpStatus()).toBe(200);
  await expect(page).toHaveURL(/\/login/);
});

test('a new MCP token lasts 90 days, and testing it does not count as connecting a client', async ({
  page,
  person,
}) => {
  await person.library('Charts', { 'a.md': 'A tide table.' });
  await visit(page, '/profile/tokens/add');
  const expiry = page.getByLabel('Expires').locator('option:checked');
  await expect(expiry).toHaveText('In 90 days');
  await page.getByRole('radio', { name: 'Daedalus or automation' }).check();
  await expect(expiry).toHaveText('Never');
  await page.getByRole('radio', { name: 'MCP client' }).check();
  await page.getByLabel('Name', { exact: true }).fill('Laptop');
  await page.getByRole('checkbox', { name: 'Charts' }).check();
  await press(page, 'Generate token');
  await press(page, 'Test connection');
  await expect(page.getByText('Connected.')).toBeVisible();
  const token = person.as(await takeSecret(page));
  const listed = async () => (await person.ok('GET', '/api/v1/tokens')).data[0];
  expect((Date.parse((await listed()).expires_at) - Date.now()) / 86_400_000).toBeCloseTo(90, 1);
  await expect.poll(async () => (await listed()).client_name).toBe('Test connection');

  await visit(page, '/');
  await expect(rowOf(page, 'Connect a client')).toContainText('To do');
  await expect(rowOf(page, 'See its first call')).toContainText('To do');
  await token.finds('tide');
  await expect(rowOf(page, 'Connect a client')).toContainText('Done');
  await expect(rowOf(page, 'See its first call')).toContainText('Laptop called just now.');
});

test('someone who may not open a page is told the true reason', async ({ page, person, site }) => {
  expect((await page.goto('/admin/users')).status()).toBe(403);
  await expect(page.getByRole('main')).toContainText(
    `You are signed in as ${person.username}, who is not one.`,
  );
  await expect(page.getByRole('main')).not.toContainText('password');
  await checkAppearance(page, 'forbidden');

  await press(page, 'Sign out');
  await press(page, /token/i);
  await page.getByLabel('API token').fill((await site.admin.token({ scopes: ['read'] })).secret);
  await press(page, 'Sign in');
  await expect(page.getByRole('heading', { name: 'Search' })).toBeVisible();
  await page.goto('/admin/users');
  await expect(page.getByRole('main')).toContainText('You signed in with a token that lacks a scope');
});

test('audit rows are sentences with names and links', async ({ page, site: { admin } }) => {
  const person = await admin.createPerson();
  const [kept, gone] = [await person.library('Herbarium'), await person.library('Scrapbook')];
  await person.token({ name: 'Botanist', scopes: ['read'], allowed_libraries: [kept, gone] });
  await person.ok('DELETE', `/api/v1/libraries/${gone}`);
  const [session] = (await person.ok('GET', '/sessions')).data;
  const other = await Person.signIn(admin.url, person.username);
  await admin.ok('DELETE', `/sessions/${session.id}`);

  await signIn(page, admin);
  await visit(page, `/audit?q=${session.id}&action=session_revoke`);
  await expect(rowsOf(page, 'Changes')).toHaveText([
    new RegExp(`^admin ended one of ${other.username}’s sessions, which was opened from 127`),
  ]);
  await visit(page, `/audit?username=${person.username}`);
  const made = rowOf(page, 'generated');
  await expect(made).toContainText(
    `${person.username} generated the token Botanist, with read access, the libraries Herbarium and Scrapbook and no expiry.`,
  );
  await expect(made.getByRole('link')).toHaveText([person.username, 'Botanist', 'Herbarium']);
  await expect(page.getByRole('table')).not.toContainText(/[0-9a-f]{8}-[0-9a-f]{4}-/);
  await checkAppearance(page, 'audit_sentences');
  await made.getByRole('link', { name: 'Herbarium' }).click();
  await expect(page.getByRole('heading', { name: 'Herbarium' })).toBeVisible();
});

test('the request id of an error that was not about access is explained too', async ({ page, person }) => {
  const token = await person.token({ name: 'Careless' });
  const { text } = await token.send('POST', '/api/v1/libraries', { name: '' });
  await visit(page, '/audit');
  await page.getByLabel('Request id').fill(`While calling ${token.id}: ${text}`);
  await press(page, 'Look up');
  await expect(
    page.getByText('it was not refused for its credential. Something in the request was missing or invalid.'),
  ).toBeVisible();
  await expect(page.getByRole('definition').filter({ hasText: 'POST /api/v1/libraries' })).toBeVisible();
  await checkAppearance(page, 'audit_failure');
});

test('search counts the libraries that its results came from, is limited to one, and tells what a credential misses', async ({
  page,
  person,
}) => {
  const reached = await person.library('Menus', {
    'lunch.md': 'Soup on Monday. A long note that mentions saffron once among many other words.',
  });
  await person.library('Recipes', { 'saffron.md': 'Saffron rice needs saffron.' });
  await person.library('Minutes', { 'may.md': 'Nothing was decided.' });
  const token = await person.token({ name: 'Waiter', allowed_libraries: [reached] });
  const results = page.getByRole('list', { name: 'Results' }).getByRole('listitem');
  await visit(page, '/search');
  await page.getByLabel('Query').fill('saffron');
  await press(page, 'Search');
  await expect(page.getByRole('heading', { name: '2 results from 2 libraries' })).toBeVisible();

  await page.getByLabel('Library').selectOption('Recipes');
  await expect(results).toHaveText([/Recipes/]);

  await page.getByLabel('Library').selectOption('All');
  await expect(results).toHaveCount(2);
  await page.getByLabel('Search as').selectOption('Token: Waiter');
  await expect(results).toHaveText([/Menus/]);
  await expect(
    page.getByText('The best match is in a library of yours that this token cannot reach'),
  ).toBeVisible();
  await expect(page.getByText('has 1 of the top matches')).toContainText('Recipes');
  await checkAppearance(page, 'search_out_of_reach');
  await page.getByRole('link', { name: 'Change its libraries' }).click();
  await expect(page.getByRole('heading', { name: 'Waiter' })).toBeVisible();

  await page.goBack();
  await expect(results).toHaveText([/Menus/]);
  await expect(page.getByLabel('Query')).toHaveValue('saffron');
  await expect(page.getByLabel('Search as')).toHaveValue(`token:${token.id}`);
  await page.goBack();
  await expect(results).toHaveCount(2);
  await expect(page.getByLabel('Search as')).toHaveValue('');
});
