import { describe, expect, test } from 'vitest';
import { OCR_OFF, read } from '@/test/support/read-file';
import { docx, lockedPdf, pdf, zip } from '@/test/support/sample-files';
import { eml, mbox, msg } from '@/test/support/sample-mail';
import { drawnPdf } from '@/test/support/sample-scans';

const OLD_OFFICE = Buffer.from('d0cf11e0a1b11ae1', 'hex');

/** Changes what the archive's directory says of its first entry. */
function altered(bytes, offset, value, size = 4) {
  bytes.writeUIntLE(value, bytes.lastIndexOf('PK\x01\x02') + offset, size);
  return bytes;
}

describe.each([
  ['EML', eml],
  ['MSG', msg],
])('a mail as %s', (_name, mail) => {
  test('cites each attachment, and names the one that it skips', async () => {
    const attachments = {
      'x.ppt': OLD_OFFICE,
      'plans.zip': zip({ 'a/tides.pdf': pdf(['Neap', '', 'Spring']) }),
      'old.eml': eml('Earlier', 'Quoted'),
    };
    const { places, warnings } = await read('', mail('Grüße', 'See these.', attachments));
    expect(places).toEqual([
      { heading: 'Grüße', text: expect.stringMatching(/^Grüße\n.*See these.$/s) },
      { file: 'plans.zip/a/tides.pdf', page: 1, text: 'Neap' },
      { file: 'plans.zip/a/tides.pdf', page: 3, text: 'Spring' },
      { file: 'old.eml', heading: 'Earlier', text: expect.stringContaining('Quoted') },
    ]);
    expect(warnings).toEqual([
      expect.stringMatching(/^the attachment x.ppt was skipped: .*Save it as/),
      'in plans.zip/a/tides.pdf, page 2 has no readable text, and looks blank',
    ]);
  });
});

test("a mail's HTML keeps its tables and links", async () => {
  const body = '<table><tr><td>Due<td>Friday</table><a href="https://example.org/pay">Pay</a>';
  expect((await read('', eml('Bill', body))).text).toContain('Due | Friday\n\nPay (https://example.org/pay)');
});

test('a mail that is cut short or encrypted says so', async () => {
  expect((await read('', eml('Cut', 'Some words and more').subarray(0, -15))).warnings).toEqual([
    expect.stringMatching(/cut short/),
  ]);
  const sealed =
    'Subject: Sealed\nMIME-Version: 1.0\nContent-Type: application/pkcs7-mime; smime-type=enveloped-data\n\nAAAA';
  expect((await read('', sealed)).warnings).toEqual([expect.stringMatching(/encrypted/)]);
});

test('a mailbox is split only where a message begins', async () => {
  const { places } = await read(
    '',
    mbox([
      eml('One', '>From here on\nFrom 9:30 we meet\nat noon'),
      eml('Two', 'Hello', { 'a.txt': 'Enclosed' }),
    ]),
  );
  expect(places.map(({ file, heading }) => [file, heading])).toEqual([
    ['message-1.eml', 'One'],
    ['message-2.eml', 'Two'],
    ['message-2.eml/a.txt', undefined],
  ]);
  expect(places[0].text).toContain('\nFrom here on\nFrom 9:30 we meet\nat noon');
});

test("a PDF's attachment is read", async () => {
  const file = drawnPdf('BT /F 12 Tf 9 9 Td (Cover) Tj ET', {
    catalogue: '/Names<</EmbeddedFiles<</Names[(a)<</Type/Filespec/F(terms.txt)/EF<</F 5 0 R>>>>]>>>>',
    more: [['Net thirty']],
  });
  expect((await read('', file)).places).toEqual([
    { page: 1, text: 'Cover' },
    { file: 'terms.txt', text: 'Net thirty' },
  ]);
});

describe('a ZIP', () => {
  const names = async (bytes) => {
    const { places, warnings } = await read('', bytes, OCR_OFF);
    return [places.map(({ file }) => file), warnings];
  };

  test('takes names as text, and passes over clutter', async () => {
    const parts = {
      '../../up.txt': 'a',
      '/root.txt': 'b',
      'C:\\x\\ü.txt': 'c',
      'line\nbreak\u202e.txt': 'd',
      '__MACOSX/._a': '\0\0\0\0',
      'd/.DS_Store': '\0\0\0\0',
      'empty/': '',
    };
    expect(await names(zip(parts))).toEqual([
      ['../../up.txt', '/root.txt', 'C:/x/ü.txt', 'line break .txt'],
      [],
    ]);
  });

  test.each([
    ['locked', () => zip({ good: 'a', bad: lockedPdf() }), /password-protected/],
    ['encrypted', () => altered(zip({ good: 'a', bad: 'b' }), 8, 1, 2), /password-protected/],
    ['cut', () => zip({ good: 'a', bad: docx().subarray(0, 300) }), /damaged or cut short/],
    ['altered', () => altered(zip({ good: 'a', bad: 'b' }), 16, 1), /damaged or cut short/],
    [
      'larger than it says',
      () => altered(zip({ good: 'a', bad: 'b'.repeat(100_000) }), 24, 5),
      /damaged or cut short/,
    ],
    ['too large', () => altered(zip({ good: 'a', bad: 'b' }), 24, 101 * 2 ** 20), /limit of 100 MiB/],
    [
      'packed another way',
      () => altered(zip({ good: 'a', bad: 'b' }), 10, 14, 2),
      /method that is not supported/,
    ],
    ['blank', () => zip({ good: 'a', bad: ' \n' }), /no text/],
  ])('keeps the rest when an entry is %s', async (_name, make, reason) => {
    expect(await names(make())).toEqual([
      ['good'],
      [expect.stringMatching(new RegExp(`^the file bad was skipped: .*${reason.source}`))],
    ]);
  });

  test('with nothing readable gives the reasons', async () => {
    await expect(read('', zip({ 'a.pdf': lockedPdf() }))).rejects.toThrow(
      /no text.*a\.pdf.*password-protected/,
    );
  });

  test('is read five levels deep', async () => {
    const nested = [1, 2, 3, 4, 5, 6].reduce((inner, level) => zip({ t: `level ${level}`, z: inner }), 'end');
    const [files, warnings] = await names(nested);
    expect([files.at(-1), warnings[0]]).toEqual([
      'z/z/z/z/t',
      expect.stringMatching(/deeper than the limit of 5 levels/),
    ]);
  });

  test('shares its limits with what is inside it, and with the mail around it', async () => {
    const declaring = () => altered(zip({ big: 'x' }), 24, 200 * 2 ** 20);
    expect((await names(zip({ good: 'a', 1: declaring(), 2: declaring() })))[0]).toEqual(['good']);
    await expect(
      read('', eml('Three', 'a', { 1: declaring(), 2: declaring(), 3: declaring() })),
    ).rejects.toThrow(/limit of 500 MiB/);
    const many = zip(Object.fromEntries(Array.from({ length: 10_000 }, (_, index) => [index, ''])));
    await expect(read('', zip({ good: 'a', 1: many, 2: many }))).rejects.toThrow(/limit of 20,000 entries/);
  });

  test('keeps fifty warnings, and counts the rest', async () => {
    const [, warnings] = await names(
      zip({
        good: 'a',
        ...Object.fromEntries(Array.from({ length: 60 }, (_, index) => [`${index}.ppt`, OLD_OFFICE])),
      }),
    );
    expect([warnings.length, warnings.at(-1)]).toEqual([51, 'and 10 more warnings']);
  });
});
