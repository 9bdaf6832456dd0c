import { allEmbedded, WITH_MODEL } from '@/test/support/embedded';
import { HANDBOOK, QUESTIONS } from '@/test/support/handbook';
import { Person } from '@/test/support/person';
import { checkAppearance } from './appearance';
import { expect, press, rowOf, signIn, test, visit } from './fixtures';

test('the console says why there is no model, shows the backlog, and then how each hit matched', async ({
  page,
  freshServer,
}) => {
  const broken = await freshServer({ ...WITH_MODEL, MNEMOSYNE_EMBEDDING_MODEL: './no/such/folder' });
  const admin = await Person.setUp(broken);
  const rivers = Array.from({ length: 100 }, (_, n) =>
    `River ${n} flows down to the sea past old mills. `.repeat(32),
  );
  const uid = await admin.library('Handbook', { ...HANDBOOK, rivers: rivers.join('\n\n') });
  await signIn(page, admin);
  await visit(page, `${admin.url}/libraries/${uid}`);
  await expect(page.getByRole('status').filter({ hasText: 'by keyword only' })).toContainText(
    'MNEMOSYNE_EMBEDDING_MODEL',
  );
  await checkAppearance(page, 'library-no-model');
  await page.goto('about:blank');
  await broken.stop();

  await freshServer({ ...WITH_MODEL, PORT: broken.env.PORT });
  await visit(page, `${admin.url}/libraries/${uid}`);
  const progress = page.getByRole('progressbar', { name: 'Preparing search by meaning' });
  await expect(progress).toBeVisible();
  await checkAppearance(page, 'library-embedding');
  await allEmbedded(admin);
  await expect(progress).toBeHidden();

  await visit(page, `${admin.url}/search`);
  await page.getByLabel('Query').fill(QUESTIONS.leave);
  await press(page, 'Search');
  await expect(rowOf(page, 'annual leave')).toContainText('Matched by meaning');
  await page.getByLabel('Match by').selectOption('Words only');
  await press(page, 'Search');
  await expect(page.getByText('Nothing found')).toBeVisible();
  await page.getByLabel('Query').fill('How many days of vacation and holidays do I get, noon?');
  await page.getByLabel('Match by').selectOption('Words and meaning');
  await press(page, 'Search');
  await expect(rowOf(page, 'annual leave')).toContainText('Matched by words and meaning');
  await expect(rowOf(page, 'canteen serves')).toContainText(/Matched by words(?! and)/);
  await checkAppearance(page, 'search-by-meaning');
});
