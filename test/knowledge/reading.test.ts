import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { Extractor } from '@/lib/knowledge/reader-process/extractor';
import { englishOcr } from '@/lib/reading/pictures/ocr-languages';
import { packageRoot } from '@/lib/platform/config/package-root';
import { loadSettings } from '@/lib/platform/config/settings';
import { httpServerForTest } from '@/test/support/local-http';
import { fileForm } from '@/test/support/person';
import { fixture } from '@/test/support/read-file';
import { pdf, zip } from '@/test/support/sample-files';
import { eml } from '@/test/support/sample-mail';
import { scannedPdf } from '@/test/support/sample-scans';
import { runCommand } from '@/test/support/server';
import { folderForTest, inspect, newPerson, ownServer, serverForTest } from '@/test/support/shared';

const MORE_DOCUMENTS = join(packageRoot(), '..', 'shared', 'data', 'more-documents');

let person;
beforeAll(async () => {
  person = await newPerson();
});

async function ingestAlone(name, bytes) {
  const library_uid = await person.library(name);
  const job = await person.upload(library_uid, name, bytes);
  expect(job.error).toBeNull();
  const { data } = await person.ok('GET', `/api/v1/items/${job.item_uid}/chunks?limit=1000`);
  const isFoundBy = async (query) => (await person.finds(query, { library_uid, mode: 'keyword' })).length > 0;
  return { job, library_uid, text: data.map(({ text }) => text).join('\n'), isFoundBy };
}

test.each(Object.entries(JSON.parse(fixture('hard-files/expected.json').toString())))(
  '%s is read by its rule',
  async (name, { includes, excludes, finds, not_found_by = [] }) => {
    const { job, text, isFoundBy } = await ingestAlone(name, fixture(`hard-files/${name}`));
    for (const expected of includes) expect(text).toContain(expected);
    for (const unwanted of excludes) expect(text).not.toContain(unwanted);
    for (const query of finds) expect(await isFoundBy(query), query).toBe(true);
    for (const query of not_found_by) expect(await isFoundBy(query), query).toBe(false);
    expect(job.warnings).toEqual([]);
  },
);

test.for([
  [
    'mail.msg',
    /^Email with Attachment.*contains an attachment.*dummy content/s,
    [expect.stringMatching(/attachment report.pdf was skipped/)],
  ],
  ['rotated-scan.pdf', /self contained\spackage/, []],
  [
    'arabic.pdf',
    /^تحسين الإنتاجية وحل المشكلات من خلال البرمجة بلغة R و Python\n.* R و Python من الأدوات/s,
    [],
  ],
  ['equations.docx', /m=1.*550×10\^-6.*θ=sin\^-1/s, []],
  ['simple.doc', /Parrots.*my third thought/s, []],
])('the public file %s is read', async ([name, expected, warnings], { skip }) => {
  skip(!existsSync(MORE_DOCUMENTS), 'The sample documents are not beside this checkout.');
  const { job, text } = await ingestAlone(name, readFileSync(join(MORE_DOCUMENTS, name)));
  expect([text, job.warnings]).toEqual([expect.stringMatching(expected), warnings]);
});

describe('a mail with attachments', () => {
  const mail = eml('Tides', 'See these.', {
    'plans.zip': zip({ 'coast/samphire.pdf': pdf(['', 'Neap tide']) }),
    'glasswort.ppt': Buffer.from('d0cf11e0', 'hex'),
  });
  const warnings = [
    'in plans.zip/coast/samphire.pdf, page 1 has no readable text, and looks blank',
    expect.stringMatching(/^the attachment glasswort.ppt was skipped/),
  ];

  test('is cited by inner file, and its warnings are on the job and the item until it is deleted', async () => {
    const { job, library_uid, isFoundBy } = await ingestAlone('tides.eml', mail);
    const [hit] = (await person.tool('search', { query: 'neap', library_uid })).results;
    expect([hit.file, hit.page, await isFoundBy('samphire')]).toEqual([
      'plans.zip/coast/samphire.pdf',
      2,
      true,
    ]);
    const fetched = await person.tool('fetch', { id: hit.id });
    expect(fetched.text).toContain('[plans.zip/coast/samphire.pdf · Page 2]\nNeap tide');
    for (const carrier of [job, await person.ok('GET', `/api/v1/items/${job.item_uid}`), fetched.metadata])
      expect(carrier.warnings).toEqual(warnings);
    await person.ok('DELETE', `/api/v1/items/${job.item_uid}`);
    expect(
      await inspect("SELECT FROM job WHERE id = $1 AND request LIKE '%glasswort%'", [job.job_id]),
    ).toEqual([]);
    expect((await person.settled(job)).warnings).toEqual([]);
  });

  test('has its warnings shown by the command, which still succeeds', async () => {
    const path = join(folderForTest(), 'tides.eml');
    writeFileSync(path, mail);
    const env = { MNEMOSYNE_URL: person.url, MNEMOSYNE_TOKEN: person.secret };
    const { code, stderr } = await runCommand(
      ['ingest', path, '--library', await person.library('Sent')],
      env,
    );
    expect([code, stderr]).toEqual([
      0,
      expect.stringMatching(/tides.eml: warning: the attachment glasswort.ppt was skipped.*1 indexed/s),
    ]);
  });
});

test('a scan reports each page as it is read', async () => {
  const form = fileForm(
    { library_uid: await person.library('Scans') },
    'scan.pdf',
    await scannedPdf(Array(12).fill('The harbour closes at dusk')),
  );
  const { job_id } = await person.ok('POST', '/library/api/ingest/', form);
  expect((await person.send('GET', `/api/v1/jobs/${job_id}/events`)).text).toMatch(
    /"stage":"recognising","processed":\d+,"total":12.*event: done/s,
  );
});

test('the time limit starts anew with each page of a scan', async () => {
  const extractor = new Extractor(randomBytes(32), 60);
  onTestFinished(() => extractor.stop());
  const parts = [await scannedPdf(['One sheet', 'Another sheet', 'A third sheet'])];
  const timers = vi.spyOn(globalThis, 'setTimeout');
  onTestFinished(() => timers.mockRestore());
  let refreshed;
  await extractor.extract([{ filename: '', title: '', parts }], () => {
    refreshed ??= vi.spyOn(
      timers.mock.results[timers.mock.calls.findIndex(([, ms]) => ms === 60_000)].value,
      'refresh',
    );
  });
  expect(refreshed).toHaveBeenCalledTimes(2);
});

describe('MNEMOSYNE_OCR_LANGUAGES', () => {
  test.each([
    ['', ['eng']],
    ['OFF', []],
    ['deu+chi_sim', ['deu', 'chi_sim', 'eng']],
    ['eng, fra', ['eng', 'fra']],
  ])('"%s" means %j', (value, languages) => {
    expect(loadSettings({ MNEMOSYNE_OCR_LANGUAGES: value }).ocrLanguages).toEqual(languages);
  });

  test.each(['de', 'german', '../eng', 'eng;ls', 'eng,off'])('"%s" is refused', (value) => {
    expect(() => loadSettings({ MNEMOSYNE_OCR_LANGUAGES: value })).toThrow(/MNEMOSYNE_OCR_LANGUAGES must/);
  });

  test('turned on, it has the same bytes read again', async () => {
    const { server, admin } = await ownServer({ MNEMOSYNE_OCR_LANGUAGES: 'off' });
    const library_uid = await admin.library('Scans');
    const scan = await scannedPdf(['The harbour closes at dusk'], 'Received');
    const first = await admin.upload(library_uid, 'scan.pdf', scan);
    expect([first.status, await admin.finds('harbour')]).toEqual(['completed', []]);
    expect((await admin.upload(library_uid, 'scan.pdf', scan)).job_id).toBe(first.job_id);
    await server.stop();
    await serverForTest({ ...server.env, MNEMOSYNE_OCR_LANGUAGES: '' });
    expect((await admin.upload(library_uid, 'scan.pdf', scan)).item_uid).toBe(first.item_uid);
    expect(await admin.finds('harbour')).toEqual(['scan.pdf']);
  });

  test('a language that cannot be installed fails only scans, until its file is put in the folder', async () => {
    const registry = await httpServerForTest((_request, response) => response.writeHead(404).end('{}'));
    const { server, admin } = await ownServer({
      MNEMOSYNE_OCR_LANGUAGES: 'abc',
      npm_config_registry: registry.url,
      NPM_CONFIG_REGISTRY: registry.url,
    });
    const library_uid = await admin.library('Scans', { typed: 'Typed text needs no OCR' });
    const job = await admin.upload(library_uid, 'scan.pdf', await scannedPdf(['The harbour closes at dusk']));
    expect([job.error, server.output.stderr]).toEqual([
      expect.stringMatching(/"abc" is not installed/),
      expect.stringMatching(/"language":"abc".*E404/),
    ]);
    const folder = server.env.MNEMOSYNE_DATA_DIR;
    mkdirSync(join(folder, 'ocr'), { recursive: true });
    writeFileSync(
      join(folder, 'ocr', 'abc.traineddata'),
      gunzipSync(readFileSync(join(englishOcr().folder, 'eng.traineddata.gz'))),
    );
    expect(
      (await admin.settled(await admin.ok('POST', `/library/api/jobs/${job.job_id}/retry/`))).status,
    ).toBe('completed');
  });
});
