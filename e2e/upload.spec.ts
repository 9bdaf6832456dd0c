import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { docx, longText, pdf } from '@/test/support/sample-files';
import { eml } from '@/test/support/sample-mail';
import { scannedPdf } from '@/test/support/sample-scans';
import { temporaryFolder, waitFor } from '@/test/support/server';
import { writeFiles } from '@/test/support/synced-folder';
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
  await expect(page.getByRole('table', { name: 'Documents' })).toContainText('Reports', { timeout: 120_000 });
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
  await expect(page.getByRole('table', { name: 'Documents' })).toContainText('2 warnings');
  await checkAppearance(page, 'full_upload_warnings');
  await page.getByRole('link', { name: 'notice.eml' }).click();
  await expect(page.getByText('scan.pdf · Page 1', { exact: true })).toBeVisible();
  await expect(warnings).toHaveText(expected);
  await checkAppearance(page, 'full_item_warnings');
});

const chooseText = (page, files) =>
  page.locator('input[type=file]').setInputFiles(
    Object.entries(files).map(([name, text]) => ({
      name,
      buffer: Buffer.from(text),
      mimeType: 'text/plain',
    })),
  );

test('uploading over a different document asks, and the same file again does not', async ({
  page,
  person,
}) => {
  const uid = await person.library('Repos', {
    'README.md': 'first',
    'a.md': 'olda',
    'b.md': 'oldb',
    'same.md': 'same',
  });
  const links = page.getByRole('table', { name: 'Documents' }).getByRole('link');
  await visit(page, `/libraries/${uid}`);
  await chooseText(page, { 'same.md': 'same' });
  await expect(page.getByRole('list', { name: 'Recent uploads' })).toContainText('same.md');
  await expect(page.getByRole('dialog')).toHaveCount(0);

  await page.getByLabel('Put in collection').fill('Other');
  await chooseText(page, { 'README.md': 'second' });
  await expect(page.getByRole('dialog')).toContainText('This library already has README.md');
  await checkAppearance(page, 'full_name_taken');
  await press(page, 'Keep both');
  await expect(links.first()).toHaveText('README (2).md');
  await chooseText(page, { 'README.md': 'third' });
  await press(page, 'Skip');
  await chooseText(page, { 'a.md': 'newer', 'b.md': 'newer' });
  await page.getByLabel('Do the same for 1 other file').check();
  await press(page, 'Replace');
  await expect.poll(async () => (await person.finds('newer')).length).toBe(2);
  expect(await Promise.all(['first', 'second', 'third', 'olda'].map((word) => person.finds(word)))).toEqual([
    ['README.md'],
    ['README (2).md'],
    [],
    [],
  ]);
});

test('a folder that is dropped or chosen keeps its paths', async ({ page, person }) => {
  const top = temporaryFolder();
  writeFiles(top, {
    'dropped/README.md': 'okapi',
    'dropped/sub/README.md': 'okapi',
    'dropped/.git/x': 'okapi',
    'chosen/in/a.md': 'okapi',
    'chosen/.env': 'okapi',
    'chosen/node_modules/a.md': 'okapi',
    'dropped/~$lock.txt': 'okapi',
  });
  await visit(page, `/libraries/${await person.library('Trees')}`);
  const { x, y } = await page.getByTestId('drop-zone').boundingBox();
  const browser = await page.context().newCDPSession(page);
  const data = { items: [], files: [join(top, 'dropped')], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'])
    await browser.send('Input.dispatchDragEvent', { type, x: x + 20, y: y + 20, data });
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), press(page, 'Choose a folder')]);
  await chooser.setFiles(join(top, 'chosen'));
  const documents = page.getByRole('table', { name: 'Documents' });
  await expect(documents.getByRole('link')).toHaveCount(3);
  await expect(documents).toContainText('dropped/sub/README.md');
  expect((await person.finds('okapi')).sort()).toEqual([
    'chosen/in/a.md',
    'dropped/README.md',
    'dropped/sub/README.md',
  ]);
  rmSync(top, { recursive: true });
});

test('a failed upload is dismissed for good, whether or not it reached the server', async ({
  page,
  person,
}) => {
  await visit(page, `/libraries/${await person.library('Inbox')}`);
  await chooseText(page, { 'bad.gif': 'GIF89a', 'empty.txt': '' });
  for (const name of ['bad.gif', 'empty.txt']) {
    await press(page, `Dismiss ${name}`);
    await expect(rowOf(page, name)).toHaveCount(0);
  }
  expect(await person.ok('GET', '/library/api/jobs/')).toEqual([]);
});
