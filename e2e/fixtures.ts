import { rmSync } from 'node:fs';
import { test as base, expect } from '@playwright/test';
import { noteSecrets } from '@/test/support/caller';
import { PASSWORD, Person } from '@/test/support/person';
import { embeddedUrl, makeCheap } from '@/test/support/postgres';
import { startServer, temporaryFolder } from '@/test/support/server';

export { expect };

export const test = base.extend({
  /** One server for each worker, run as `npm start` runs it, with its own embedded database. */
  site: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
    async ({}, use) => {
      const folder = temporaryFolder();
      const server = await startServer({ MNEMOSYNE_DATA_DIR: folder });
      await makeCheap(embeddedUrl(server));
      await use({ server, admin: await Person.setUp(server) });
      await server.stop();
      rmSync(folder, { recursive: true });
    },
    { scope: 'worker' },
  ],
  baseURL: ({ site }, use) => use(site.server.url),

  /** Starts a server that only this test uses. */
  freshServer: async ({ page }, use) => {
    const folder = temporaryFolder();
    const servers = [];
    await use(
      async (env = {}) =>
        servers[servers.push(await startServer({ MNEMOSYNE_DATA_DIR: folder, ...env })) - 1],
    );
    await page.close();
    for (const server of servers) await server.stop();
    rmSync(folder, { recursive: true });
  },

  /** Fails the test on any script error or policy violation. A refused request is the test's own business. */
  page: async ({ page }, use) => {
    const errors = [];
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('dialog', (dialog) => {
      if (dialog.type() !== 'beforeunload') errors.push(`A script opened a dialog: ${dialog.message()}`);
      // A test that expects the warning listens for it too, and answers it itself.
      else if (page.listenerCount('dialog') === 1) void dialog.accept();
    });
    page.on(
      'console',
      (message) =>
        message.type() === 'error' &&
        !/status of 4\d\d|net::ERR_FAILED/.test(message.text()) &&
        errors.push(message.text()),
    );
    await use(page);
    expect(errors).toEqual([]);
  },

  /** A new user, signed in to the page. */
  person: async ({ site, page }, use) => {
    const person = await site.admin.createPerson();
    await signIn(page, person);
    await use(person);
  },
});

export async function fillSignIn(page, username, password = PASSWORD) {
  await page.getByLabel('Username').fill(username);
  await page.getByLabel('Password').fill(password);
  await press(page, 'Sign in');
}

export async function signIn(page, { url, username }) {
  await page.goto(`${url}/login`);
  await fillSignIn(page, username);
  await expect(page.getByRole('heading', { level: 1 })).not.toHaveText(/Sign in/);
}

/** Opens a page, and waits until its script has taken over. Next.js adds its announcer once the page's effects have run. */
export async function visit(page, path) {
  await page.goto(path);
  await page.waitForFunction(
    () =>
      document.querySelector('next-route-announcer') &&
      Object.keys(document.querySelector('main h1') ?? {}).some((key) => key.startsWith('__reactFiber')),
  );
}

export const press = (scope, name) =>
  scope.getByRole('button', { name, exact: typeof name === 'string' }).click();
export const dialogOf = (page) => page.getByRole('dialog');
export const rowOf = (page, text) =>
  page.getByRole('listitem').or(page.getByRole('row')).filter({ hasText: text });
/** The rows of a table, without its header. */
export const rowsOf = (page, name) => page.getByRole('table', { name, exact: true }).locator('tbody tr');
export const namesIn = (page, name) => rowsOf(page, name).locator('th a');

export async function confirm(page, name) {
  const button = dialogOf(page).getByRole('button', { name, exact: true });
  await button.click();
  await expect(button).toBeHidden();
}

/** Copies the revealed secret and closes the dialog. */
export async function takeSecret(page) {
  const secret = await page.getByTestId('secret').textContent();
  noteSecrets(secret);
  const { width } = await page.getByTestId('secret').boundingBox();
  await press(page, 'Copy');
  await expect(page.getByRole('button', { name: 'Copied' })).toBeVisible();
  expect(await page.getByTestId('secret').boundingBox()).toMatchObject({ width });
  await press(page, 'Done');
  await expect(page.getByTestId('secret')).toBeHidden();
  return secret;
}
