import { checkAppearance } from './appearance';
import { expect, fillSignIn, press, test, visit } from './fixtures';

const parts = (word) =>
  Array.from({ length: 130 }, (_, part) => `## Section ${part}\n\n${word}${part}x and some words.`).join(
    '\n\n',
  );

test("a hit's url opens its passage, through signing in, and says when the passage has gone", async ({
  page,
  site,
}) => {
  const person = await site.admin.createPerson();
  const library_uid = await person.library('Manuals', { 'long.md': parts('mark') });
  const [{ url }] = (await person.tool('search', { query: 'mark87x' })).results;
  const linked = page.locator('article [aria-current]');

  await visit(page, url);
  await fillSignIn(page, person.username);
  await expect(linked).toContainText('mark87x');
  await expect(linked).toBeInViewport();
  await checkAppearance(page, 'full_passage');
  await expect(page.getByText(/^Part 2 of \d$/)).toBeVisible();
  await press(page, 'Previous');
  await expect(page.getByText('mark0x')).toBeInViewport();

  await visit(page, '/search');
  await page.getByLabel('Query').fill('mark120x');
  await press(page, 'Search');
  await page.getByRole('list', { name: 'Results' }).getByRole('link').click();
  await expect(linked).toContainText('mark120x');
  await expect(linked).toBeInViewport();

  await person.ingest({ library_uid, source_ref: 'long.md', content: parts('changed') });
  await visit(page, url);
  await expect(page.getByText('The linked passage is no longer here')).toBeVisible();
  await expect(page.getByText('changed0x')).toBeVisible();
  await expect(linked).toHaveCount(0);
});
