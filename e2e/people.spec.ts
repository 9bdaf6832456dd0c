import { statusesOf } from '@/test/support/delegation';
import { PASSWORD, Person, teamsPath } from '@/test/support/person';
import { checkAppearance } from './appearance';
import { confirm, dialogOf, expect, press, rowOf, rowsOf, signIn, takeSecret, test, visit } from './fixtures';

test.describe.configure({ timeout: 300_000 });

const go = (page, name) => page.getByRole('link', { name, exact: true }).click();

async function choosePassword(page, link, password = PASSWORD) {
  await visit(page, link);
  await page.getByLabel('Password').fill(password);
  await press(page, 'Save and sign in');
  await expect(page.getByRole('link', { name: 'API tokens' })).toBeVisible();
}

test('invite, accept, join a group, make a token and search; then disable, transfer, rotate and search again', async ({
  page,
  browser,
  freshServer,
}) => {
  const admin = await Person.setUp(await freshServer());
  const handbook = await admin.library('Handbook', { 'leave.md': 'Leave is thirty days.' });
  const newcomer = await (await browser.newContext()).newPage();
  const group = 'R&D / <b>Zürich 100%';
  await signIn(page, admin);

  await go(page, 'Invitations');
  await press(page, 'Invite people');
  await page
    .getByLabel('Usernames or email addresses')
    .fill('ADA;\n\nnot a name, admin\n"Byron, Bo" <Bo@example.com>, ada');
  await expect(dialogOf(page)).toContainText('Read as 4 names');
  await checkAppearance(page, 'people_invite');
  await press(page, 'Make links');
  await expect(page.getByRole('list', { name: 'Names that failed' }).getByRole('listitem')).toHaveText([
    /^Line 3, “not a name”/,
    /^Line 3, “admin”.*taken/,
  ]);
  const [adasLink, bosLink] = await page.getByTestId('link').allTextContents();
  await checkAppearance(page, 'people_links');
  await press(page, 'Done');
  await expect(dialogOf(page)).toContainText('2 links not copied');
  await press(page, 'Copy all');
  await press(page, 'Done');
  await expect(rowsOf(page, 'Invitations')).toHaveCount(2);
  await checkAppearance(page, 'people_invitations');

  await choosePassword(newcomer, bosLink);
  await choosePassword(newcomer, adasLink);
  await visit(page, adasLink);
  await expect(page.getByText('This link is wrong, used or expired.')).toBeVisible();

  await visit(page, `${admin.url}/admin/groups`);
  await page.getByRole('button', { name: 'Create group' }).first().click();
  await page.getByLabel('Name').fill(group);
  await confirm(page, 'Create');
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(group);
  await press(page, 'Add people');
  await page.getByLabel('Usernames').fill('Ada, nobody; bo@example.com');
  await confirm(page, 'Add');
  await expect(page.getByRole('table', { name: 'Members' }).getByRole('link')).toHaveText([
    'bo@example.com',
    'ada',
  ]);
  await expect(page.getByText('Line 1, “nobody”: No such user.')).toBeVisible();
  await checkAppearance(page, 'people_group');

  await visit(page, `${admin.url}/libraries/${handbook}`);
  await page.getByRole('tab', { name: 'Members' }).click();
  async function share(letAgents) {
    await press(page, 'Add member');
    await page.getByLabel('Search people and groups').fill('r&d');
    await page.getByRole('radio', { name: group }).check();
    await page.getByLabel('Let readers’ agents use this library').setChecked(letAgents);
    if (letAgents) await checkAppearance(page, 'people_share');
    await confirm(page, 'Add');
  }
  await press(page, 'Add member');
  await dialogOf(page).getByLabel('Role').selectOption('manager');
  await confirm(page, 'Cancel');
  await press(page, 'Add member');
  await expect(dialogOf(page).getByLabel('Role')).toHaveValue('reader');
  await confirm(page, 'Cancel');
  await share(false);
  await expect(page.getByRole('table', { name: 'Groups' })).toContainText('2 people');
  await visit(newcomer, `${admin.url}/libraries`);
  await press(newcomer, 'Accept Handbook');
  await expect(newcomer.getByText('Not accepted', { exact: true })).toBeHidden();
  await visit(newcomer, `${admin.url}/profile/tokens/add`);
  await expect(newcomer.getByLabel(/^Handbook.*Readers may not connect agents/)).toBeDisabled();
  await share(true);
  await visit(newcomer, `${admin.url}/profile/tokens/add`);
  await newcomer.getByLabel('Name', { exact: true }).fill('Editor');
  await newcomer.getByLabel(/^Handbook/).check();
  await press(newcomer, 'Generate token');
  const token = admin.as(await takeSecret(newcomer));
  expect(await token.finds('leave')).toEqual(['leave.md']);
  await page.getByRole('tab', { name: 'Access' }).click();
  await expect(rowOf(page, 'Editor')).toContainText(`Through the group ${group}`);

  const ada = await Person.signIn(admin.url, 'ada');
  await visit(
    newcomer,
    `${admin.url}/libraries/${await ada.library('Hives', { 'bees.md': 'The hive swarmed.' })}`,
  );
  await newcomer.getByRole('tab', { name: 'Settings' }).click();
  await press(newcomer, 'Make a workspace');
  await newcomer.getByLabel('Workspace id', { exact: true }).fill('hives');
  await confirm(newcomer, 'Save id');
  const team = await ada.team(['hives'], 'Keepers');
  expect(await team.finds('hive')).toEqual(['bees.md']);
  await newcomer.context().close();

  await go(page, 'Users');
  await go(page, 'ada');
  await expect(page.getByRole('list', { name: 'Libraries and workspaces' })).toContainText('Workspace hives');
  await checkAppearance(page, 'people_user');
  await press(page, 'Disable ada');
  await expect(dialogOf(page)).toContainText('1 token, 0 connections and 1 team stop working');
  await page.getByLabel('Hand their 1 library and 1 team on').check();
  await page.getByRole('radio', { name: 'Byron, Bo' }).check();
  await checkAppearance(page, 'people_disable');
  await confirm(page, 'Disable user');
  await expect(page.getByText('1 library and 1 team went to bo@example.com.')).toBeVisible();
  expect([await token.mcpStatus(), await team.mcpStatus()]).toEqual([401, 401]);
  await go(page.getByRole('list', { name: 'Teams to rotate' }), 'Keepers');
  await press(page, /^Rotate/);
  await confirm(page, 'Rotate JWT');
  expect(await admin.as(await takeSecret(page)).finds('hive')).toEqual(['bees.md']);
});

test("an admin renames someone, issues them a token and a reset link, and rescues a leaver's libraries", async ({
  page,
  browser,
  freshServer,
}) => {
  const admin = await Person.setUp(
    await freshServer({ MNEMOSYNE_HELP_CONTACT: 'the IT desk <it@example.com>' }),
  );
  const person = await admin.createPerson();
  const [kept, dropped] = [await person.library('Kept'), await person.library('Dropped')];
  await visit(page, `${admin.url}/login`);
  await expect(page.getByText('Ask the IT desk <it@example.com> for a link.')).toBeVisible();
  await signIn(page, admin);
  await visit(page, `${admin.url}/admin/users/${person.username}`);
  await press(page, 'Edit');
  await page.getByLabel('Username').fill('zoë@example.com');
  await page.getByLabel('Display name').fill('Zoë');
  await press(page, 'Save');
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('zoë@example.com');
  await visit(page, page.url());
  await press(page, 'Issue a token');
  await page.getByLabel('Name', { exact: true }).fill('Laptop');
  await page.getByLabel('Kept').check();
  await press(page, 'Generate token');
  expect(await admin.as(await takeSecret(page)).reaches()).toEqual([kept]);

  await press(page, /^Make a reset link/);
  const theirs = await (await browser.newContext()).newPage();
  const link = await page.getByTestId('link').textContent();
  await visit(theirs, link);
  await checkAppearance(theirs, 'people_join');
  await choosePassword(theirs, link, 'a new password');
  await go(theirs, 'API tokens');
  await expect(rowOf(theirs, 'Laptop')).toContainText('Issued by admin');
  await theirs.context().close();

  await admin.ok('PATCH', `/api/v1/users/${encodeURIComponent('zoë@example.com')}`, { active: false });
  await visit(page, `${admin.url}/libraries/${dropped}`);
  await checkAppearance(page, 'people_rescue');
  await press(page, 'Delete');
  await page.getByLabel('Type its name to confirm').fill('Dropped');
  await confirm(page, 'Delete library');
  await visit(page, `${admin.url}/libraries/${kept}`);
  await press(page, 'Name an owner');
  await page.getByRole('radio', { name: 'admin' }).check();
  await confirm(page, 'Make owner');
  await expect(page.getByText('no active owner')).toBeHidden();
  expect((await admin.ok('GET', '/api/v1/libraries')).data).toMatchObject([{ uid: kept, role: 'owner' }]);
});

test('demoting an admin can give the teams whose JWT they saw seven days, and disabling one ends those at once', async ({
  page,
  freshServer,
}) => {
  const admin = await Person.setUp(await freshServer());
  const owner = await admin.createPerson();
  async function adminWhoSaw(name) {
    const [other, { id }] = [await admin.createPerson('admin'), await owner.team([], name)];
    return [other, admin.as((await other.ok('POST', teamsPath(id, 'rotate/'))).jwt)];
  }
  const [[demoted, spared], [disabled, ended]] = [
    await adminWhoSaw('Night shift'),
    await adminWhoSaw('Day shift'),
  ];
  const listed = page.getByRole('list', { name: 'Teams whose JWT will end' });
  await signIn(page, admin);

  await visit(page, `${admin.url}/admin/users/${demoted.username}`);
  await press(page, `Change role ${demoted.username}`);
  await dialogOf(page).getByLabel('Role').selectOption('user');
  await expect(listed).toHaveText('Night shift');
  await page.getByLabel('Give these teams seven days to rotate').check();
  await checkAppearance(page, 'people_demote');
  await confirm(page, 'Save');

  await visit(page, `${admin.url}/admin/users/${disabled.username}`);
  await press(page, `Disable ${disabled.username}`);
  await expect(listed).toHaveText('Day shift');
  await checkAppearance(page, 'people_disable_admin');
  await confirm(page, 'Disable user');
  expect(await statusesOf([spared, ended])).toEqual([200, 401]);

  await page.context().clearCookies();
  await signIn(page, owner);
  await visit(page, admin.url);
  const due = page.getByRole('list', { name: 'Teams whose JWT is about to end' });
  await expect(due).toContainText(/Night shift.*ends in (7 days|1 week)/);
  await checkAppearance(page, 'attention_rotation_due');
  await press(due, 'Rotate Night shift');
  await confirm(page, 'Rotate JWT');
  expect(await statusesOf([spared, admin.as(await takeSecret(page))])).toEqual([401, 200]);
  await expect(due).toBeHidden();
});
