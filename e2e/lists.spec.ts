import { Person, teamsPath } from '@/test/support/person';
import { noteSecrets } from '@/test/support/caller';
import { statusesOf } from '@/test/support/delegation';
import { checkAppearance } from './appearance';
import { confirm, dialogOf, expect, namesIn, press, rowOf, rowsOf, signIn, test, visit } from './fixtures';

const focusedName = (page) =>
  page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.tagName);

test('a list has a total, is sorted, filtered and searched on the server, and keeps its place', async ({
  page,
  person,
}) => {
  const made = [];
  for (let index = 0; index < 52; index++)
    made.push(await person.token({ name: `${index % 2 ? 'token' : 'Token'} ${index + 10}%` }));
  await person.ok('DELETE', `/api/v1/tokens/${made[3].id}`);
  const names = namesIn(page, 'Tokens');
  await visit(page, '/profile/tokens');
  await expect(page.getByText('52 tokens')).toBeVisible();
  await expect(names).toHaveCount(50);
  await press(page, 'Name');
  await expect(names.nth(1)).toHaveText('token 11%');
  await expect(page.getByRole('columnheader', { name: 'Name' })).toHaveAttribute('aria-sort', 'ascending');
  await page.getByLabel('Search tokens').pressSequentially('oken');
  await page.getByLabel('Status').selectOption('Active');
  await expect(page.getByText('51 tokens')).toBeVisible();
  await press(page, 'Next');
  await expect(names).toHaveText(['token 61%']);
  expect(await focusedName(page)).toBe('List of tokens');

  await names.click();
  await expect(page.getByRole('heading', { name: 'token 61%' })).toBeVisible();
  for (const comeBack of [() => page.goBack(), () => visit(page, page.url())]) {
    await comeBack();
    await expect(names).toHaveText(['token 61%']);
    await expect(page.getByText('Page 2 of 2')).toBeVisible();
    await expect(page.getByLabel('Search tokens')).toHaveValue('oken');
    await expect(page.getByLabel('Status')).toHaveValue('active');
  }

  await page.getByLabel('Search tokens').fill('n 12%');
  await expect(names).toHaveText(['Token 12%']);
  await page.getByRole('link', { name: 'API tokens' }).click();
  await expect(page.getByLabel('Search tokens')).toHaveValue('');
  await expect(page.getByText('52 tokens')).toBeVisible();
  await visit(page, '/profile/tokens?page=99&sort=nonsense&status=odd');
  await expect(names).toHaveCount(2);

  await page.route('**/api/v1/tokens*', (route) => route.abort());
  await page.getByLabel('Search tokens').fill('other');
  await expect(page.getByText('The tokens could not be loaded')).toBeVisible();
});

test('a tab is kept by Back and reload, and switching keeps unsaved ticks', async ({ page, person }) => {
  const uid = await person.workspace('tides');
  const team = await person.team();
  await visit(page, `/teams/${team.id}`);
  await page.getByRole('checkbox', { name: 'tides' }).check();
  await page.getByRole('tab', { name: 'Reach' }).click();
  await expect(page.getByText('It reaches no library')).toBeVisible();
  await page.getByRole('tab', { name: 'Settings' }).click();
  await press(page, 'Save workspaces');
  await expect(page.getByText('Saved.')).toBeVisible();
  expect(await team.reaches()).toEqual([uid]);

  await page.getByRole('tab', { name: 'Activity' }).click();
  await page.getByRole('link', { name: 'See its audit trail' }).click();
  await expect(page.getByLabel('Name or id')).toHaveValue(team.id);
  for (const comeBack of [() => page.goBack(), () => page.reload()]) {
    await comeBack();
    await expect(page.getByRole('tab', { name: 'Activity' })).toHaveAttribute('aria-selected', 'true');
  }
});

test('the focus stays with the list when its row goes', async ({ page, person }) => {
  const uid = await person.workspace('maps');
  await person.team(['maps'], 'Scouts');
  await visit(page, `/libraries/${uid}?tab=attached-teams`);
  await page.getByRole('button', { name: 'Detach Scouts' }).press('Enter');
  await dialogOf(page).getByRole('button', { name: 'Detach team' }).press('Enter');
  await expect(page.getByText('No team is attached')).toBeVisible();
  await expect.poll(() => focusedName(page)).toBe('List of attached teams');
  await page.getByRole('button', { name: 'Attach Scouts' }).press('Enter');
  await expect(page.getByText('No other team')).toBeVisible();
  await expect.poll(() => focusedName(page)).toBe('List of other teams');
});

test('an admin’s library list names the owners, and finds by them', async ({ page, site: { admin } }) => {
  const [owner, second] = [await admin.createPerson(), await admin.createPerson()];
  await owner.grant(await owner.library('Co-owned'), second, 'owner');
  await signIn(page, admin);
  await visit(page, '/libraries');
  await page.getByLabel('Search libraries').fill(second.username);
  await expect(namesIn(page, 'Libraries')).toHaveText(['Co-owned']);
  await expect(rowOf(page, 'Co-owned').locator('td a')).toHaveText([owner.username, second.username]);
});

test('the document filter finds part of a title or a path, and documents sort by title', async ({
  page,
  person,
}) => {
  const uid = await person.library('Papers');
  for (const [title, source_ref, content] of [
    ['Drosophila wings', 'biology/flies.md', 'On veins.'],
    ['abacus', 'history/counting.md', 'On beads.'],
    ['Zebrafish', 'biology/fish.md', 'On stripes and veins.'],
  ])
    await person.ingest({ library_uid: uid, title, source_ref, content });
  const titles = namesIn(page, 'Documents');
  await visit(page, `/libraries/${uid}`);
  await press(page, 'Title');
  await expect(titles).toHaveText(['abacus', 'Drosophila wings', 'Zebrafish']);
  for (const [typed, found] of [
    ['Drosoph', ['Drosophila wings']],
    ['biology/', ['Drosophila wings', 'Zebrafish']],
    ['stripes', ['Zebrafish']],
  ]) {
    await page.getByLabel('Search documents').fill(typed);
    await expect(titles).toHaveText(found);
  }
});

test('an admin revokes tokens and sessions in bulk, by keyboard', async ({ page, site: { admin } }) => {
  const [person, bystander] = [await admin.createPerson(), await admin.createPerson()];
  const tokens = [
    await person.token({ name: 'One' }),
    await person.token({ name: 'Two' }),
    await bystander.token(),
  ];
  const sessions = [person, await Person.signIn(admin.url, person.username), bystander];
  await signIn(page, admin);
  for (const noun of ['tokens', 'sessions']) {
    await visit(page, `/admin/${noun}?q=${person.username}`);
    await page.getByLabel('Select all on this page').press('Space');
    await page.getByRole('button', { name: 'Revoke selected' }).press('Enter');
    await expect(dialogOf(page).getByRole('listitem')).toHaveCount(2);
    await checkAppearance(page, `bulk_${noun}`);
    await dialogOf(page)
      .getByRole('button', { name: `Revoke 2 ${noun}` })
      .press('Enter');
    await expect(page.getByText(`Revoked 2 ${noun}.`)).toBeVisible();
    await expect.poll(() => focusedName(page)).toBe(`List of ${noun}`);
  }
  expect(await statusesOf([...tokens, ...sessions])).toEqual([401, 401, 200, 401, 401, 200]);
});

test('teams are rotated in bulk, and every new JWT is shown once although one fails', async ({
  page,
  context,
  site: { admin },
}) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  const person = await admin.createPerson();
  const teams = [
    await person.team([], '=Alpha'),
    await person.team([], 'Beta'),
    await person.team([], 'Gamma'),
  ];
  await signIn(page, admin);
  await visit(page, `/admin/teams?q=${person.username}&sort=name`);
  await page.getByLabel('Select all on this page').check();
  await checkAppearance(page, 'bulk_selected');
  await person.ok('DELETE', teamsPath(teams[1].id));
  await press(page, 'Rotate selected');
  await confirm(page, 'Rotate 3 teams');
  await expect(dialogOf(page)).toContainText('1 other team could not be rotated');
  await press(page, 'Done');
  await expect(dialogOf(page)).toContainText('2 JWTs not copied yet');
  await checkAppearance(page, 'bulk_reveal');
  await press(page, 'Copy all');
  const copied = await page.evaluate(() => navigator.clipboard.readText());
  noteSecrets(copied);
  await press(page, 'Done');

  const lines = copied.split('\n').map((line) => line.split('\t'));
  expect(lines.map((cells) => cells.slice(0, 3))).toEqual([
    ["'=Alpha", person.username, teams[0].id],
    ['Gamma', person.username, teams[2].id],
  ]);
  expect(await statusesOf([...teams, ...lines.map((cells) => admin.as(cells[3]))])).toEqual([
    401, 401, 401, 200, 200,
  ]);
  await expect(page.getByRole('list', { name: 'Rows that failed' })).toHaveText(
    'Beta: This team is deleted. Restore it first.',
  );
  await expect(rowsOf(page, 'Teams')).toHaveCount(3);
  expect(await page.content()).not.toContain(lines[0][3]);
});

test('the palette jumps to what one may see, and offers nothing else', async ({
  page,
  person,
  site: { admin },
}) => {
  const mark = `kestrel${person.username.slice(-4)}`;
  const other = await admin.createPerson();
  for (const each of [person, other]) {
    const name = `${mark} ${each === person ? 'mine' : 'theirs'}`;
    await Promise.all([
      each.library(`${name} library`),
      each.team([], `${name} team`),
      each.token({ name: `${name} token` }),
    ]);
  }
  const options = dialogOf(page).getByRole('option');
  async function find(text) {
    await page.keyboard.press('Control+k');
    await expect(page.getByRole('combobox', { name: 'Name' })).toBeFocused();
    await page.keyboard.type(text);
  }
  await visit(page, '/teams');
  await find(mark);
  await expect(options).toHaveText([/mine library/, /mine team/, /mine token/]);
  await checkAppearance(page, 'palette');
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('heading', { name: `${mark} mine team` })).toBeVisible();
  await expect.poll(() => focusedName(page)).toBe('MAIN');
  await find(other.username);
  await expect(page.getByText('Nothing that you may see has that name.')).toBeVisible();

  await page.context().clearCookies();
  await signIn(page, admin);
  await visit(page, '/teams');
  for (const name of [other.username, `${mark} theirs token`, `${mark} theirs library`, 'Signing keys']) {
    await find(name);
    await page.keyboard.press('Enter');
    await expect(page.getByRole('heading', { name, level: 1 })).toBeVisible();
  }
});
