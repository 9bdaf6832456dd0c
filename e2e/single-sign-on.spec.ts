import { startIdentityProvider } from '@/test/support/identity-provider';
import { PASSWORD, Person } from '@/test/support/person';
import { checkAppearance } from './appearance';
import { confirm, expect, press, signIn, test, visit } from './fixtures';

test('single sign-on links by issuer and subject, never by name or email, and says why it refuses', async ({
  page,
  freshServer,
}) => {
  const idp = await startIdentityProvider();
  const admin = await Person.setUp(
    await freshServer({ ...idp.env, MNEMOSYNE_OIDC_ALLOWED_DOMAINS: 'example.test' }),
  );
  await admin.library('Private');
  async function enter(sub, expectedText = /^Single sign-on$/, claims = {}) {
    idp.visitor = {
      sub,
      preferred_username: 'admin',
      email: 'admin@example.test',
      email_verified: true,
      ...claims,
    };
    await page.goto('about:blank');
    await page.context().clearCookies();
    await visit(page, `${admin.url}/profile/sessions`);
    await press(page, 'Use single sign-on');
    await expect(page.getByText(expectedText).filter({ visible: true }).first()).toBeVisible();
    return (await page.request.get(`${admin.url}/session`)).json();
  }

  await page.route('**/_next/**/*.js', (route) => route.abort());
  await page.goto(`${admin.url}/login`);
  await expect(page.getByRole('button', { name: 'Use single sign-on' })).toBeDisabled();
  await page.unrouteAll();
  await visit(page, `${admin.url.replace('127.0.0.1', 'localhost')}/login`);
  await press(page, 'Use single sign-on');
  await expect(page).toHaveURL(`${admin.url}/login`);

  const first = await enter('one');
  expect(first).toMatchObject({
    username: expect.stringMatching(/^admin-\w+$/),
    scopes: ['read', 'write', 'manage'],
    libraries: [],
  });
  expect((await enter('two')).user_id).not.toBe(first.user_id);
  const again = await enter('one');
  expect(again.user_id).toBe(first.user_id);

  await admin.ok('DELETE', `/sessions/${again.credential.id}`);
  await page.reload();
  await expect(page).toHaveURL(/\/login/);
  await admin.ok('PATCH', `/api/v1/users/${first.username}`, { active: false });
  expect((await enter('one', /^This account may not sign in\. Ask an admin\.$/)).status).toBe(401);
  expect(
    (await enter('three', /did not give a verified email address/, { email_verified: false })).status,
  ).toBe(401);
  expect(
    (await enter('three', /not in one of the allowed domains/, { email: 'a@elsewhere.test' })).status,
  ).toBe(401);
  await checkAppearance(page, 'sso_refused');
});

test('an admin gives a provider’s account a password, and unlinks its identity, which is then a stranger', async ({
  page,
  freshServer,
}) => {
  const idp = await startIdentityProvider();
  const admin = await Person.setUp(await freshServer({ ...idp.env, MNEMOSYNE_OIDC_ALLOWED_DOMAINS: '' }));
  const { url } = await admin.ok('POST', '/api/v1/invitations', {
    username: 'grace',
    email: 'grace@example.test',
  });
  await visit(page, url);
  await expect(page.getByRole('link', { name: 'Sign in with single sign-on' })).toBeVisible();
  await checkAppearance(page, 'sso_join');
  await idp.signIn({ sub: 'one', email: 'grace@example.test', email_verified: true });
  await signIn(page, admin);

  await visit(page, `${admin.url}/admin/users/grace`);
  await checkAppearance(page, 'sso_user');
  await press(page, 'Add a password for grace');
  await page.getByLabel('New password').fill(PASSWORD);
  await checkAppearance(page, 'sso_add_password');
  await confirm(page, 'Save password');
  expect(await (await Person.signIn(admin.url, 'grace')).mcpStatus()).toBe(200);
  await press(page, 'Unlink grace');
  await confirm(page, 'Unlink identity');
  await expect(page.getByText('An identity at your provider leads')).toBeHidden();

  await page.context().clearCookies();
  await visit(page, `${admin.url}/login`);
  await press(page, 'Use single sign-on');
  await expect(page.getByRole('alert').filter({ hasText: /invit/ })).toBeVisible();
  await checkAppearance(page, 'sso_uninvited');
});
