import { childOf } from '@/test/support/delegation';
import { PASSWORD, Person } from '@/test/support/person';
import { checkAppearance, checkKeyboard } from './appearance';
import { confirm, expect, press, signIn, test, visit } from './fixtures';

const AWKWARD = ['<img src=x onerror=alert(1)>', 'مكتبة الوثائق \u202eעברית', 'W'.repeat(100)];
const LISTS = [
  '/',
  '/libraries',
  '/search',
  '/teams',
  '/audit',
  '/profile/tokens',
  '/profile/tokens/add',
  '/profile/connections',
  '/profile/sessions',
  '/profile/settings',
  '/admin/users',
  '/admin/invitations',
  '/admin/groups',
  '/admin/teams',
  '/admin/tokens',
  '/admin/connections',
  '/admin/sessions',
  '/admin/signing-keys',
];

test.describe.configure({ timeout: 600_000, mode: 'parallel' });

/** Visits each page, and each of its tabs. */
async function tour(page, url, paths, state) {
  for (const path of paths) {
    await visit(page, url + path);
    const name = state + path.replace(/[0-9a-f-]{36}/g, 'id').replaceAll('/', '_');
    await checkAppearance(page, name);
    if (state === 'full') await checkKeyboard(page, name);
    for (const tab of (await page.getByRole('tab').all()).slice(1)) {
      await tab.click();
      await checkAppearance(page, `${name}_${await tab.textContent()}`);
      if (state === 'full') await checkKeyboard(page, name);
    }
  }
}

test('every page is accessible and fits when empty', async ({ page, freshServer }) => {
  const server = await freshServer();
  await tour(page, server.url, ['/setup', '/login', '/reference', '/no-such-page'], 'empty');
  const admin = await Person.setUp(server);
  await signIn(page, admin);
  await tour(page, server.url, LISTS, 'empty');
  await tour(
    page,
    server.url,
    [`/teams/${(await admin.team()).id}`, `/libraries/${await admin.workspace('empty')}`],
    'empty',
  );
});

test('every page is accessible, fits and is reached by keyboard when full of awkward names', async ({
  page,
  freshServer,
}) => {
  const admin = await Person.setUp(await freshServer());
  const member = await admin.createPerson();
  await admin.ok('POST', '/api/v1/users', { username: 'w'.repeat(64), password: PASSWORD });
  let uid, team, token, job;
  for (const name of ['Research notes', ...AWKWARD]) {
    const id = name.slice(0, 64);
    ({ library_uid: uid } = await admin.ok('POST', '/library/api/workspaces/', {
      workspace_id: id,
      name,
      description: name,
    }));
    await admin.grant(uid, member, 'reader');
    for (const title of AWKWARD)
      job = await admin.ingest({
        library_uid: uid,
        title,
        collection: name,
        content: `# ${title}\n\nA lighthouse called ${title}.`,
      });
    team = await admin.team([id, 'not-yet'], name);
    token = await admin.token({
      name,
      allowed_libraries: [uid],
      scopes: ['write'],
      expires_at: new Date(Date.now() + 3 * 86_400_000).toISOString(),
    });
    await admin.ok('POST', '/sessions', { key: token.secret, label: name });
    for (const root of [token, team])
      await childOf(await childOf(await childOf(root, { name }), { name }), { name });
    for (const caller of [team, token])
      await caller.with({ 'x-client-name': AWKWARD[0] }).finds('lighthouse');
  }
  await signIn(page, admin);
  const details = [
    `/teams/${team.id}`,
    `/profile/tokens/${token.id}`,
    `/profile/tokens/${token.id}/revoke`,
    `/libraries/${uid}`,
    `/libraries/${uid}/items/${job.item_uid}`,
  ];
  await tour(page, admin.url, [...LISTS, ...details], 'full');

  await visit(page, `${admin.url}/search`);
  await page.getByLabel('Query').fill('lighthouse');
  await press(page, 'Search');
  await expect(page.getByRole('link', { name: AWKWARD[0] }).first()).toBeVisible();
  await checkAppearance(page, 'full_results');

  await visit(page, `${admin.url}/profile/tokens/${token.id}`);
  await press(page, /^Rotate/);
  await checkAppearance(page, 'full_rotate');
  await confirm(page, 'Rotate token');
  await press(page, 'Test connection');
  await expect(page.getByText('Connected.')).toBeVisible();
  await checkAppearance(page, 'full_reveal');
});

test('the API reference shows a route’s fields, and asks no other site for anything', async ({
  page,
  site,
}) => {
  const origins = new Set();
  page.on('request', (request) => origins.add(new URL(request.url()).origin));
  await visit(page, '/reference');
  await page.getByText('Generate a token').click();
  await expect(page.locator('details[open]')).toContainText('allowed_libraries');
  await checkAppearance(page, 'reference_open');
  expect([...origins]).toEqual([site.server.url]);
});
