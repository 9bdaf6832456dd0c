import { docx, longText, pdf } from '@/test/support/sample-files';
import { eml } from '@/test/support/sample-mail';
import { scannedPdf } from '@/test/support/sample-scans';
import { waitFor } from '@/test/support/server';
import { checkAppearance } from './appearance';
import { expect, press, rowOf, test, visit } from './fixtures';

test('files are dropped and chosen, show progress and reasons, and are retried', async ({ page, person }) => {
  const uid = await person.library('Inbox');
  await visit(page, `/libraries/${uid}`);
  await page.getByLabel('Put in collection').fill('Reports');
  const dataTransfer = await page.evaluateHandle(
    (text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], 'long.txt'));
      return transfer;
    },
    // It must take some seconds to index, since the page hears of progress only about once a second.
    longText('ibex', 8000),
  );
  await page.getByTestId('drop-zone').dispatchEvent('drop', { dataTransfer });
  await expect(page.getByRole('progressbar', { name: 'Indexing' })).toBeVisible();
  await expect(page.getByRole('list', { name: 'Documents' })).toContainText('Reports', { timeout: 120_000 });
  expect(await person.finds('ibex', { limit: 1 })).toEqual(['long.txt']);

  const choose = (name, buffer) =>
    page.locator('input[type=file]').setInputFiles({ name, buffer, mimeType: 'application/octet-stream' });
  await choose('scan.pdf', pdf(['']));
  await expect(rowOf(page, 'scan.pdf').last()).toContainText('no text that could be read');
  await press(page, 'Retry scan.pdf');
  await waitFor(
    'the retry',
    async () => (await person.ok('GET', '/library/api/jobs/?status=failed'))[0]?.retry_count === 1,
  );

  await page.route('**/ingest/', (route) => route.abort(), { times: 1 });
  await choose('harvest.docx', docx());
  await expect(rowOf(page, 'harvest.docx')).toContainText('Not sent');
  await checkAppearance(page, 'full_upload');
  await press(page, 'Retry harvest.docx');
  await expect(page.getByRole('link', { name: 'harvest.docx' })).toBeVisible();
  expect(await person.finds('quince')).toEqual(['harvest.docx']);
});

test('a scan shows its progress, and what could not be read is on the upload, the list and the item', async ({
  page,
  person,
}) => {
  await visit(page, `/libraries/${await person.library('Post')}`);
  const scan = await scannedPdf([...Array(20).fill('The harbour closes at dusk'), '']);
  const buffer = eml('Notice', 'See the scan.', {
    'scan.pdf': scan,
    '<b>x.ppt': Buffer.from('d0cf11e0', 'hex'),
  });
  await page
    .locator('input[type=file]')
    .setInputFiles({ name: 'notice.eml', buffer, mimeType: 'message/rfc822' });
  await expect(page.getByText(/Reading scanned page \d+ of 21/)).toBeVisible();
  const warnings = page.getByRole('list', { name: 'Warnings' }).getByRole('listitem');
  const expected = ['In scan.pdf, page 21 has no readable text.', /^The attachment <b>x.ppt was skipped/];
  await expect(warnings).toHaveText(expected, { timeout: 120_000 });
  await expect(page.getByRole('list', { name: 'Documents' })).toContainText('2 warnings');
  await checkAppearance(page, 'full_upload_warnings');
  await page.getByRole('link', { name: 'notice.eml' }).click();
  await expect(page.getByText('scan.pdf · Page 1', { exact: true })).toBeVisible();
  await expect(warnings).toHaveText(expected);
  await checkAppearance(page, 'full_item_warnings');
});
