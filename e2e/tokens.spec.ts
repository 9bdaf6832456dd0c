import { freePort } from '@/lib/platform/embedded-postgres/cluster';
import { Person } from '@/test/support/person';
import { waitFor } from '@/test/support/server';
import { checkAppearance } from './appearance';
import { confirm, dialogOf, expect, press, rowOf, signIn, takeSecret, test, visit } from './fixtures';

async function generate(page, name, library) {
  await page.getByLabel('Name', { exact: true }).fill(name);
  if (library) await page.getByRole('checkbox', { name: library }).check();
  await press(page, 'Generate token');
}

test('a token is generated, tested, edited, rotated with overlap and revoked', async ({ page, person }) => {
  const [atlas, bestiary] = [await person.library('Atlas'), await person.library('Bestiary')];
  await visit(page, '/profile/tokens/add');
  await expect(page.getByText('reaches no library')).toBeVisible();
  await page.getByLabel('Expires').selectOption('In 30 days');
  await generate(page, '', 'Atlas');
  await expect(page.getByLabel('Name', { exact: true })).toHaveAccessibleDescription('This cannot be blank.');
  await expect(page.getByText('This token can read Atlas.')).toBeVisible();
  await generate(page, 'Laptop');
  await press(page, 'Test connection');
  await expect(dialogOf(page).getByRole('listitem')).toHaveText(['Atlas']);
  await page.getByRole('tab', { name: 'VS Code' }).click();
  const configuration = JSON.parse(await page.getByRole('tabpanel').locator('pre').textContent());
  const token = person.as(await takeSecret(page));
  expect(configuration.servers.mnemosyne).toEqual({
    type: 'http',
    url: `${person.url}/mcp/`,
    headers: { Authorization: `Bearer ${token.secret}` },
  });
  expect(await token.ok('GET', '/session')).toMatchObject({ scopes: ['read'], libraries: [atlas] });

  await expect(rowOf(page, 'Laptop')).toContainText('in 1 month');
  await waitFor(
    'the use to be recorded',
    async () => (await person.ok('GET', '/api/v1/tokens')).data[0].last_used_at,
  );
  await page.getByRole('link', { name: 'Laptop', exact: true }).click();
  await expect(page.getByText('Last used').locator('..')).toContainText('just now');
  await page.getByRole('checkbox', { name: 'Bestiary' }).check();
  await page.getByText('Restrictions (optional)').click();
  await page.getByRole('checkbox', { name: 'list_libraries' }).check();
  await press(page, 'Save changes');
  await expect(page.getByText('Saved.')).toBeVisible();
  expect(await token.reaches()).toEqual([atlas, bestiary]);
  expect((await token.callTool('search', { query: 'x' })).body.error.code).toBe(-32004);

  await press(page, 'Rotate Laptop');
  await page.getByLabel('End the present token').selectOption('In 1 hour');
  await confirm(page, 'Rotate token');
  const rotated = person.as(await takeSecret(page));
  await expect(page.getByText('stops working in 1 hour')).toBeVisible();
  expect([await token.mcpStatus(), await rotated.mcpStatus()]).toEqual([200, 200]);

  await page.getByRole('link', { name: 'Revoke' }).click();
  await press(page, 'Revoke token');
  await expect(rowOf(page, 'Laptop')).toContainText('Revoked');
  expect([await token.mcpStatus(), await rotated.mcpStatus()]).toEqual([401, 401]);
});

test('a token for publishing documents sends them to its library, and cannot search', async ({
  page,
  person,
}) => {
  const [atlas, bestiary] = [await person.library('Atlas'), await person.library('Bestiary')];
  await visit(page, '/profile/tokens/add');
  await page.getByRole('radio', { name: 'Publish documents' }).check();
  await expect(page.getByText('it can publish nowhere')).toBeVisible();
  await page.getByRole('checkbox', { name: 'Atlas' }).check();
  await expect(page.getByText('This token can publish documents to Atlas.')).toBeVisible();
  await checkAppearance(page, 'token_publish');
  await generate(page, 'Docs pipeline');
  await expect(dialogOf(page)).toContainText(`mnemosyne sync ./docs --library ${atlas}`);
  await checkAppearance(page, 'token_publish_secret');
  const token = person.as(await takeSecret(page));
  const send = async (uid) =>
    (
      await token.send('POST', '/library/api/ingest/', {
        library_uid: uid,
        source_ref: 'map',
        content: 'Rivers.',
      })
    ).status;
  expect([await send(atlas), await send(bestiary)]).toEqual([202, 404]);
  expect((await token.send('GET', '/api/v1/items')).status).toBe(403);
});

test('a secret is in the one response that made it, and nowhere afterwards', async ({
  page,
  person,
  site,
}) => {
  const bodies = [];
  page.on('response', (response) =>
    bodies.push(
      response.text().then(
        (text) => response.url() + text,
        () => response.url(),
      ),
    ),
  );
  await visit(page, '/profile/tokens/add');
  await generate(page, 'Once');
  const secret = await page.getByTestId('secret').textContent();
  await page.keyboard.press('Escape');
  await expect(page.getByText('You have not copied the token')).toBeVisible();
  await press(page, 'Close without copying');
  await expect(rowOf(page, 'Once')).toBeVisible();

  for (const move of [() => {}, () => page.goBack(), () => page.goForward(), () => page.reload()]) {
    await move();
    const stored = await page.evaluate(async () =>
      JSON.stringify([
        localStorage,
        sessionStorage,
        history.state,
        await caches.keys(),
        await indexedDB.databases(),
      ]),
    );
    expect((await page.content()) + stored + JSON.stringify(await page.context().cookies())).not.toContain(
      secret,
    );
  }
  expect((await Promise.all(bodies)).filter((body) => body.includes(secret))).toHaveLength(1);
  expect(await person.as(secret).mcpStatus()).toBe(200);
  expect(site.server.output.stderr).not.toContain(secret);
});

test('over plain HTTP, copying works and is claimed only when it did', async ({ page, freshServer }) => {
  const port = await freePort();
  const url = `http://plain.test:${port}`;
  await Person.setUp(await freshServer({ PORT: String(port), MNEMOSYNE_PUBLIC_URL: url }));
  await signIn(page, { url, username: 'admin' });
  await visit(page, `${url}/teams`);
  expect(await page.evaluate(() => navigator.clipboard)).toBeUndefined();
  await page.getByRole('button', { name: 'Create team' }).first().click();
  await page.getByLabel('Name').fill('Plain');
  await confirm(page, 'Create');

  await page.evaluate(() => (document.execCommand = () => false));
  await press(page, 'Copy');
  await expect(page.getByText('The browser refused')).toBeVisible();
  await page.evaluate(() => delete document.execCommand);
  const secret = await takeSecret(page);
  await page.getByLabel('Search teams').press('ControlOrMeta+v');
  await expect(page.getByLabel('Search teams')).toHaveValue(secret.slice(0, 200));
});
