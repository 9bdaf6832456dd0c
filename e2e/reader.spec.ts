import { readFileSync } from 'node:fs';
import { embeddedUrl, sql } from '@/test/support/postgres';
import { docx, pdf, xlsx } from '@/test/support/sample-files';
import { checkAppearance } from './appearance';
import { confirm, expect, press, test, visit } from './fixtures';

const wide = (cell) => `| ${Array.from({ length: 9 }, (_, at) => `${cell}${at}`).join(' | ')} |`;
const GUIDE = `# Leave <img src=x onerror=alert(1)>

Staff get **28 days**, as [the policy](javascript:alert(1)) says. ![pixel](https://example.com/p.gif) <script>alert(1)</script>

- Ask in \`writing\`
- Wait
  a while

### Rates

| Grade | Days |
| ----- | ---: |
| A \\| B | <b>28</b> |
|  | 30 |

${wide('Column')}
|${' --- |'.repeat(9)}
${wide('value')}

\`\`\`sh
# not a heading

cat a | sort | uniq
cat b | sort | uniq
\`\`\`
`;

const open = (page, { library_uid, item_uid }) => visit(page, `/libraries/${library_uid}/items/${item_uid}`);

test('a document has headings, tables and page marks, and all of it is text', async ({ page, person }) => {
  const uid = await person.library('Manuals');
  const text = page.getByRole('article');
  await open(page, await person.upload(uid, 'guide.md', GUIDE));
  await expect(text.getByRole('heading')).toHaveText(['Leave <img src=x onerror=alert(1)>', 'Rates']);
  await expect(text.getByRole('table')).toHaveCount(2);
  await expect(text.getByRole('table').first().getByRole('columnheader')).toHaveText(['Grade', 'Days']);
  await expect(text.getByRole('table').first().getByRole('cell')).toHaveText([
    'A | B',
    '<b>28</b>',
    '',
    '30',
  ]);
  expect(await text.getByRole('listitem').allTextContents()).toEqual(['•Ask in writing', '•Wait a while']);
  await expect(text.locator('strong')).toHaveText('28 days');
  await expect(text.locator('pre')).toHaveText(/^# not a heading\s+cat a/);
  await expect(text).toContainText('<script>alert(1)</script>');
  await expect(text.locator('a, img, script, b')).toHaveCount(0);
  await checkAppearance(page, 'full_reader');

  await open(page, await person.upload(uid, 'harvest.docx', docx()));
  await expect(text.getByRole('heading').first()).toBeVisible();
  await expect(text.getByRole('columnheader').first()).toBeVisible();
  await checkAppearance(page, 'full_reader_word');
  await open(page, await person.upload(uid, 'stock.xlsx', xlsx()));
  await expect(text.getByText(/^Sheet /).first()).toBeVisible();
  await expect(text.getByRole('table').first()).toBeVisible();
  await open(page, await person.upload(uid, 'two.pdf', pdf(['First words', 'Second words'])));
  await expect(text.getByRole('paragraph')).toHaveText(['Page 1', 'First words', 'Page 2', 'Second words']);
  await checkAppearance(page, 'full_reader_pdf');
});

test('a document is renamed, moved, downloaded and read again, and one without an original says so', async ({
  page,
  person,
  site,
}) => {
  const uid = await person.library('Pages');
  const html = '<p>Medlar</p><script>alert(1)</script>';
  const job = await person.upload(uid, 'pägé.html', html);
  await open(page, job);
  await press(page, 'Rename');
  await page.getByLabel('Title').fill('Fruit <b>');
  await confirm(page, 'Save');
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Fruit <b>');
  await press(page, 'Move');
  await page.getByLabel('Collection', { exact: true }).fill('Orchard');
  await confirm(page, 'Move document');
  await expect(page.getByRole('definition').filter({ hasText: 'Orchard' })).toBeVisible();

  const started = [
    () => page.getByRole('link', { name: 'Download' }).click(),
    () => page.evaluate((path) => location.assign(path), `/api/v1/items/${job.item_uid}/original`),
  ];
  for (const start of started) {
    const [download] = await Promise.all([page.waitForEvent('download'), start()]);
    expect(download.suggestedFilename()).toMatch(/^p.+\.html$/);
    expect(readFileSync(await download.path(), 'utf8')).toBe(html);
  }

  const change = (text) => sql(embeddedUrl(site.server), text, [job.item_uid]);
  await change(`UPDATE chunk SET text = 'pBadly read' WHERE item_uid = $1`);
  await open(page, job);
  await expect(page.getByRole('article')).toHaveText('Badly read');
  await press(page, 'Read again');
  await expect(page.getByText('The original has been read again.')).toBeVisible();
  await expect(page.getByRole('article')).toHaveText('Medlar');
  await checkAppearance(page, 'full_reader_actions');

  await change('UPDATE item SET original_job_id = NULL WHERE uid = $1');
  await open(page, job);
  await expect(page.getByText('None was kept.')).toBeVisible();
  await expect(page.getByText(/^(Download|Read again)$/)).toHaveCount(0);

  await person.upload(uid, 'other.txt', 'Sloe');
  await visit(page, `/libraries/${uid}`);
  await page.getByRole('tab', { name: 'Settings' }).click();
  await press(page, 'Read again');
  await confirm(page, 'Read library again');
  await expect(
    page.getByText('1 document will be read again. No original was kept of 1 other.'),
  ).toBeVisible();
});

test('documents are selected and deleted together, with one confirmation', async ({ page, person }) => {
  const uid = await person.library('Drafts', { one: 'tapir', two: 'tapir', three: 'tapir', four: 'tapir' });
  const links = page.getByRole('table', { name: 'Documents' }).getByRole('link');
  await visit(page, `/libraries/${uid}`);
  await page.getByLabel('Select one').check();
  await page.getByLabel('Select three').check();
  await checkAppearance(page, 'full_selection');
  await press(page, 'Delete selected');
  await expect(page.getByRole('dialog').getByRole('listitem')).toHaveText(['one', 'three']);
  await confirm(page, 'Delete 2 documents');
  await expect(links).toHaveText(['four', 'two']);
  expect((await person.finds('tapir')).sort()).toEqual(['four', 'two']);
  await page.getByLabel('Select all on this page').check();
  await press(page, 'Delete selected');
  await confirm(page, 'Delete 2 documents');
  await expect(page.getByText('No documents yet')).toBeVisible();
});
