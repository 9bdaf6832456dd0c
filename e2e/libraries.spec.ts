import { waitFor } from '@/test/support/server';
import { checkAppearance } from './appearance';
import { confirm, expect, press, rowOf, test, visit } from './fixtures';

const openTab = (page, name) => page.getByRole('tab', { name }).click();

test('the checklist leads from nothing to a first call', async ({ page, person }) => {
  await press(page, 'Add the manual');
  await expect(rowOf(page, 'Add documents')).toContainText('Done');
  const token = await person.token({ all_libraries: true });
  await expect(rowOf(page, 'Connect a client')).toContainText('no client has used it yet');
  await expect(rowOf(page, 'See its first call')).toContainText('To do');
  await waitFor('the manual to be indexed', async () =>
    (await token.finds('shared library')).includes('access.md'),
  );
  await expect(rowOf(page, 'See its first call')).toContainText('Done');
});

test("a member is added, allowed to connect and removed, which empties the member's token", async ({
  page,
  person,
  site,
}) => {
  const member = await site.admin.createPerson();
  await page.getByRole('link', { name: 'Libraries', exact: true }).click();
  await page.getByRole('button', { name: 'Create library' }).first().click();
  await page.getByLabel('Name').fill('Handbook');
  await confirm(page, 'Create');
  const [uid] = await person.reaches();
  await openTab(page, 'Members');
  await press(page, 'Add member');
  await page.getByLabel('Search people and groups').fill('nobody-here');
  await expect(page.getByText('Nobody matches.')).toBeVisible();
  await press(page, 'Add');
  await expect(page.getByRole('dialog')).toContainText('Pick one from the list.');
  await page.getByLabel('Search people and groups').fill(member.username);
  await page.getByRole('radio', { name: member.username }).check();
  await confirm(page, 'Add');
  expect(await member.status('POST', '/api/v1/tokens', { name: 'x', allowed_libraries: [uid] })).toBe(400);

  await openTab(page, 'Settings');
  await press(page, 'Let readers connect');
  await expect(page.getByRole('button', { name: 'Stop readers connecting' })).toBeVisible();
  const token = await member.token({ allowed_libraries: [uid], scopes: ['write'] });
  await openTab(page, 'Members');
  await press(page, `Change role ${member.username}`);
  await page.getByRole('combobox', { name: 'Role' }).selectOption('manager');
  await confirm(page, 'Save');
  expect((await token.tool('list_libraries')).libraries).toMatchObject([{ uid, writable: true }]);
  await press(page, `Remove ${member.username}`);
  await confirm(page, 'Remove member');
  expect(await token.reaches()).toEqual([]);
});

test('a granted library is accepted from the list', async ({ page, person, site }) => {
  const giver = await site.admin.createPerson();
  const uid = await giver.library('Gift');
  await giver.grant(uid, person, 'manager');
  const token = await person.token({ all_libraries: true });
  await visit(page, '/libraries');
  await press(page, 'Accept Gift');
  await expect(page.getByText('Not accepted', { exact: true })).toBeHidden();
  expect(await token.reaches()).toEqual([uid]);
});

test('items are browsed and deleted, and a library is renamed, merged and deleted', async ({
  page,
  person,
}) => {
  const [from, into] = [
    await person.library('Drafts', { keep: 'tapir stays', drop: 'tapir goes' }),
    await person.library('Archive'),
  ];
  const typeName = (name) => page.getByLabel('Type its name to confirm').fill(name);
  await visit(page, `/libraries/${from}`);
  await page.getByLabel('Search documents').fill('goes');
  await expect(page.getByRole('table', { name: 'Documents' }).getByRole('link')).toHaveText(['drop']);
  await page.getByRole('link', { name: 'drop' }).click();
  await expect(page.getByText('tapir goes')).toBeVisible();
  await press(page, 'Delete drop');
  await confirm(page, 'Delete item');
  expect(await person.finds('tapir')).toEqual(['keep']);

  await openTab(page, 'Settings');
  await press(page, 'Rename');
  await page.getByRole('textbox', { name: 'Name' }).fill('Old drafts');
  await confirm(page, 'Save');
  await press(page, 'Merge');
  await typeName('Old drafts');
  await confirm(page, 'Merge library');
  await expect(page.getByRole('heading', { name: 'Archive' })).toBeVisible();
  expect(await person.finds('tapir', { library_uid: into })).toEqual(['keep']);

  await openTab(page, 'Settings');
  await press(page, 'Delete');
  await typeName('Archive');
  await confirm(page, 'Delete library');
  await expect(page.getByText('No libraries yet')).toBeVisible();
  expect(await person.reaches()).toEqual([]);
});

test('searching as a team shows only what it finds, highlighted', async ({ page, person }) => {
  await person.workspace('seen', { seen: 'Herons were fishing.' });
  await person.workspace('unseen', { unseen: 'A heron flew.' });
  await person.team(['seen'], 'Birders');
  await visit(page, '/search');
  await page.getByLabel('Query').fill('heron');
  await press(page, 'Search');
  await expect(page.locator('mark')).toHaveCount(2);
  await page.getByLabel('Search as').selectOption('Team: Birders');
  await press(page, 'Search');
  await expect(page.locator('mark')).toHaveText(['Herons']);
});

test('a search is narrowed by filters and phrases, and says when a phrase was not found', async ({
  page,
  person,
}) => {
  await person.library('Wiki', {
    'hr/leave': 'Annual leave is booked here.',
    'it/leave': 'Leave the annual licence.',
  });
  await person.tool('remember', { content: 'Ask about leave.', tags: ['to do'] });
  const results = page.getByRole('list', { name: 'Results' }).getByRole('link');
  async function search(fields) {
    for (const [label, value] of Object.entries(fields)) await page.getByLabel(label).fill(value);
    await press(page, 'Search');
  }
  await visit(page, '/search');
  await search({ Query: '"annual leave"' });
  await expect(results).toHaveText(['hr/leave']);
  await page.getByText('Filters').click();
  await search({ Query: '"leave booked"', Folder: 'it/', 'Changed after': '2020-01-01' });
  await expect(results).toHaveText(['it/leave']);
  await expect(page.getByText('has the quoted phrase as written')).toBeVisible();
  await expect(page.getByText('Filters (2 applied)')).toBeVisible();
  await search({ Query: 'leave', Folder: '', Tags: 'To do, ' });
  await expect(results).toHaveText(['Ask about leave.']);
  await page.getByLabel('Kind').selectOption('Documents');
  await press(page, 'Search');
  await expect(page.getByText('or fewer filters')).toBeVisible();
});

test('memories show who wrote them, and are promoted, merged and forgotten', async ({ page, person }) => {
  const uid = await person.library('Notes');
  for (const content of ['Tea at four.', 'tea at four'])
    await person.with({ 'x-client-name': 'Butler' }).tool('remember', { content, tags: ['habit'] });
  await visit(page, `/libraries/${uid}`);
  await openTab(page, 'Memories');
  await expect(rowOf(page, 'Butler (self-reported)')).toHaveCount(2);
  await press(page, 'Merge duplicates');
  await expect(rowOf(page, 'Butler')).toHaveText([/1 duplicate merged/]);
  await press(page, 'Promote');
  await expect(page.getByText('Promoted ×1')).toBeVisible();
  await checkAppearance(page, 'full_memories');
  await press(page, 'Forget');
  await confirm(page, 'Forget memory');
  expect(await person.finds('tea')).toEqual([]);
});
