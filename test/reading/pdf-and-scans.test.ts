import { crc32 } from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { englishOcr } from '@/lib/reading/pictures/ocr-languages';
import { fixture, OCR_OFF, read, textOf } from '@/test/support/read-file';
import { pdf, zip } from '@/test/support/sample-files';
import { drawnPdf, picture, scannedPdf } from '@/test/support/sample-scans';
import { UploadContext, UploadTally } from '@/lib/reading/files/upload-context';

const line = (shown) => `BT /F 14 Tf 20 50 Td ${shown} ET`;
const helvetica = (entries) => `<</Type/Font/Subtype/Type1/BaseFont/Helvetica${entries}>>`;
const toUnicode = (pairs) => [
  `/CIDInit /ProcSet findresource begin 12 dict begin begincmap 1 begincodespacerange <00> <ff> endcodespacerange 1 beginbfchar ${pairs} endbfchar endcmap end end`,
];

describe('the text of a PDF', () => {
  test.each([
    [
      "at TeX's code, with no name",
      '(di\\016cult \\014rst e\\013ort)',
      { font: helvetica('') },
      'difficult first effort',
    ],
    [
      'named by its letters',
      '(di\\001cult)',
      { font: helvetica('/Encoding<</Differences[1/f_f_i]>>') },
      'difficult',
    ],
    [
      'named as one character',
      '(di\\001cult)',
      { font: helvetica('/Encoding<</Differences[1/ffi]>>') },
      'difficult',
    ],
    [
      'mapped to nothing',
      '(The of\\001ce is on the \\001rst floor)',
      {
        font: helvetica('/Encoding<</Differences[1/fi]>>/ToUnicode 5 0 R'),
        more: [toUnicode('<01> <0000>')],
      },
      'The office is on the first floor',
    ],
    [
      'mapped to a private character',
      '(The \\001shing boat is in)',
      {
        font: helvetica('/Encoding<</Differences[1/fi]>>/ToUnicode 5 0 R'),
        more: [toUnicode('<01> <E001>')],
      },
      'The fishing boat is in',
    ],
  ])('keeps a ligature that is %s', async (_name, shown, parts, expected) => {
    expect(await read('', drawnPdf(line(`${shown} Tj`), parts))).toMatchObject({
      text: expected,
      warnings: [],
    });
  });

  test("in TeX's bitmap fonts needs no OCR", async () => {
    const { text, warnings } = await read('', fixture('office/bitmap-fonts.pdf'), OCR_OFF);
    expect([text.replace(/\s+/g, ' '), warnings]).toEqual([
      'It is difficult to find an efficient office; the fluffy staff shuffle. “Zürich” — pages 3–4, café, garçon, île, Straße. About 10^6 cells, x_i ≥ αy ©. 1',
      [],
    ]);
  });

  test('says so when a letter is lost', async () => {
    const file = drawnPdf(line('(a \\001shing boat) Tj'), {
      font: helvetica('/Encoding<</Differences[1/g77]>>'),
    });
    expect(await read('', file, OCR_OFF)).toMatchObject({
      text: 'a \ufffdshing boat',
      warnings: [expect.stringMatching(/^page 1 has letters that its font does not name/)],
    });
  });

  test.each([
    ['[(W) -400 (I) -400 (D) -400 (E) -1100 (G) -400 (A) -400 (P) -400 (S)] TJ', 'WIDE GAPS'],
    ['[(A) -2500 (B) -2500 (C) -2500 (D)] TJ', 'A B C D'],
    ['(Name:) Tj 0 -16 Td (Total:) Tj 70 16 Td (Bay 4) Tj 0 -16 Td (900) Tj', 'Name: Bay 4\nTotal: 900'],
    ['(a b c d) Tj', 'a b c d'],
    ['(10) Tj /F 9 Tf 5 Ts (6) Tj /F 14 Tf 0 Ts ( cells) Tj', '10^6 cells'],
    ['[(caf) -60 (\\264) 400 (e au lait)] TJ', 'café au lait'],
    ['(a `b` x^2) Tj', 'a `b` x^2'],
  ])('%s reads as it looks', async (shown, expected) => {
    expect(await textOf('', drawnPdf(line(shown)))).toBe(expected);
  });

  test('has its ticks, fields and notes, but no password', async () => {
    const widget = (rect, entries) => `<</Type/Annot/Subtype/Widget/Rect[${rect}]${entries}>>`;
    const box = (name, rect, state) =>
      widget(rect, `/FT/Btn/T(${name})/V/${state}/AS/${state}/AP<</N<</Yes 10 0 R/Off 10 0 R>>>>`);
    const file = drawnPdf('BT /F 12 Tf 30 70 Td (Brakes) Tj 0 -15 Td (Lights) Tj ET', {
      page: '/Annots[5 0 R 6 0 R 7 0 R 8 0 R 9 0 R]',
      catalogue: '/AcroForm<</Fields[5 0 R 6 0 R 7 0 R 8 0 R]>>',
      more: [
        box('a', '10 68 22 80', 'Yes'),
        box('b', '10 53 22 65', 'Off'),
        widget('10 5 90 20', '/FT/Ch/Ff 131072/T(c)/TU(Inspector)/Opt[[(B3)(Bay 3)][(B4)(Bay 4)]]/V(B4)'),
        widget('99 5 190 20', '/FT/Tx/T(d)/Ff 8192/V(hunter2)'),
        '<</Type/Annot/Subtype/Text/Rect[0 0 9 9]/Contents(Check again)>>',
        ['', '/Subtype/Form/BBox[0 0 1 1]'],
      ],
    });
    expect(await textOf('', file)).toBe('☒ Brakes\n☐ Lights\n\nInspector: Bay 4\n\nComment: Check again');
  });
});

describe('OCR', () => {
  const WORDS = 'The harbour closes at dusk';

  test.each([
    ['a JPEG', (image) => image.jpeg()],
    ['a WebP', (image) => image.webp()],
    ['a GIF', (image) => image.gif()],
    ['a small screenshot', (image) => image.resize(300).png()],
    ['light text on a dark ground', (image) => image.negate().png()],
    [
      'a photo that says how it is turned',
      (image) => image.rotate(270).withMetadata({ orientation: 6 }).jpeg(),
    ],
    ['a scan on its side', (image) => image.rotate(90).png()],
    ['a scan upside down', (image) => image.rotate(180).png()],
  ])('reads %s', async (_name, save) => {
    expect(await read('', await save(await picture(WORDS)).toBuffer())).toMatchObject({
      format: 'image',
      text: WORDS,
      warnings: [],
    });
  });

  test('reads each page of a TIFF', async () => {
    const pages = [
      await (await picture('First sheet')).png().toBuffer(),
      await (await picture('Second sheet')).png().toBuffer(),
    ];
    expect(
      (
        await read(
          '',
          await sharp(pages, { join: { animated: true } })
            .tiff()
            .toBuffer(),
        )
      ).places,
    ).toEqual([
      { page: 1, text: 'First sheet' },
      { page: 2, text: 'Second sheet' },
    ]);
  });

  test('reads a scan under a stamp once, reports its progress, and names a page with nothing on it', async () => {
    expect(await textOf('', await scannedPdf([WORDS], 'Received'))).toBe(`Received\n\n${WORDS}`);
    const progress = [];
    const result = await read('', await scannedPdf([WORDS, '']), {
      ocr: englishOcr(),
      onProgress: (...step) => progress.push(step),
    });
    expect([result.text, result.warnings, progress]).toEqual([
      WORDS,
      ['page 2 has no readable text'],
      [
        [0, 2],
        [1, 2],
      ],
    ]);
  });

  test('that is turned off says what it left', async () => {
    const scan = await scannedPdf([WORDS]);
    await expect(read('', scan, OCR_OFF)).rejects.toThrow(/no text.*OCR is turned off/);
    expect((await read('', zip({ 'a.pdf': pdf(['Typed']), 'b.pdf': scan }), OCR_OFF)).warnings).toEqual([
      'in b.pdf, page 1 has no readable text, and OCR is turned off',
    ]);
  });

  test('keeps what it has read when it reaches its limit of pages', async () => {
    const tally = Object.assign(new UploadTally(), { scansDone: 499 });
    const { data: pixels, info } = await (
      await picture(WORDS)
    )
      .greyscale()
      .raw()
      .toBuffer({ resolveWithObject: true });
    const scans = [1, 2, 3].map((page) => ({
      name: `page ${page}`,
      render: async () => ({ ...info, pixels }),
    }));
    expect(await new UploadContext({ ocr: englishOcr() }, tally).recognise(scans)).toEqual([WORDS, '', '']);
    expect(tally.warnings).toEqual([
      'page 2 and 1 more scanned pages were not read, since OCR is limited to 500 pages for one upload',
    ]);
  });

  test('refuses a picture of too many pixels before it decodes any', async () => {
    const png = await (await picture(WORDS)).png().toBuffer();
    for (const at of [16, 20]) png.writeUInt32BE(60_000, at);
    png.writeUInt32BE(crc32(png.subarray(12, 29)), 29);
    await expect(read('', png)).rejects.toThrow(/limit of 100 million pixels/);
    const page = (await scannedPdf([WORDS]))
      .toString('latin1')
      .replace(
        /Width \d{4}\/Height \d{3}\/ColorSpace\/DeviceGray/,
        'Width 60000/Height 60000/ColorSpace/G'.padEnd(43),
      );
    await expect(read('', Buffer.from(page, 'latin1'))).rejects.toThrow(
      /page 1 was skipped.*100 million pixels/,
    );
  });
});
