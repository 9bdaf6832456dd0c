import { describe, expect, test } from 'vitest';
import { sheetJs } from '@/lib/reading/containers/sheet-js';
import { fixture, read, textOf } from '@/test/support/read-file';
import { office, relations, xlsx, zip } from '@/test/support/sample-files';

describe('files that LibreOffice saved', () => {
  test.each(['docx', 'odt', 'doc', 'rtf'])(
    'a report as %s keeps its clauses, table, notes and box',
    async (format) => {
      const { text, warnings, places, ...kind } = await read('', fixture(`office/report.${format}`));
      expect([kind.format, places[0].heading]).toEqual([format, 'Cellar rules']);
      for (const expected of [
        'vent the CO2 on the 3rd day',
        'Gewürztraminer costs €12 in Москва.[1]',
        'the plan (https://example.org/cellar) first',
        '4. Storage\n\n4.1 Barrels lie flat.\n\n4.2 Bottles stand.\n\n(a) Magnums too.\n\n5. Tasting',
        'Vault | Rack | Cases\nNorth | Oak | 31\nNorth | Pine | 8\nTotal |  | 39',
        '[1] Corkage is extra.',
        'Mind the trapdoor.',
        'Was Salmon. ☒ Approved',
        'Ask the sommelier.',
      ])
        expect(text).toContain(expected);
      expect([text.includes('Pay in 60 days.'), text.includes('under 10^5 cells'), warnings]).toEqual([
        true,
        true,
        [],
      ]);
    },
  );

  test('the report as PDF keeps its power', async () => {
    expect(await textOf('', fixture('office/report.pdf'))).toContain(
      'under 10^5 cells, and vent the CO2 on the 3rd day.',
    );
  });

  test.each(['xlsx', 'ods', 'xls'])(
    'a price list as %s keeps its units, dates, merges and note',
    async (format) => {
      expect(await read('', fixture(`office/prices.${format}`))).toMatchObject({
        format,
        places: [
          {
            sheet: 'Cheese',
            text: expect.stringMatching(
              /^Alps \| Gruyère \| €7.50 \| 2024-03-09\nAlps \| {2}\| 40 kg\n\n.*: Ripens in a cave.$/,
            ),
          },
          { sheet: 'Bread', text: 'Rye | 3 | 3' },
        ],
      });
    },
  );

  test.each(['pptx', 'odp'])('a talk as %s keeps its slides, notes and table', async (format) => {
    expect((await read('', fixture(`office/talk.${format}`))).places).toEqual([
      { slide: 1, heading: 'Bees', text: 'Bees\n\nA hive holds 2^15 workers.\n\nBring the smoker.' },
      { slide: 2, text: 'Spring | Willow\nSpring | Hawthorn' },
    ]);
  });
});

describe('DOCX', () => {
  const run = (text, settings = '') => `<w:r><w:rPr>${settings}</w:rPr><w:t>${text}</w:t></w:r>`;
  const paragraph = (inner, settings = '') => `<w:p><w:pPr>${settings}</w:pPr>${inner}</w:p>`;
  const mark = (type, inner = '') => `<w:r><w:fldChar w:fldCharType="${type}">${inner}</w:fldChar></w:r>`;
  const field = (settings) => mark('begin', `<w:ffData>${settings}</w:ffData>`) + mark('end');
  const math = (name, parts) =>
    `<m:${name}>${Object.entries(parts)
      .map(([part, text]) => `<m:${part}><m:r><m:t>${text}</m:t></m:r></m:${part}>`)
      .join('')}</m:${name}>`;
  const UP = '<w:vertAlign w:val="superscript"/>';
  const document = (body, related = {}, parts = {}) =>
    office('word/document.xml', {
      'word/document.xml': `<w:document><w:body>${body}</w:body></w:document>`,
      'word/_rels/document.xml.rels': relations(related),
      ...parts,
    });

  test.each([
    [run('5 ') + run('m', '<w:rFonts w:ascii="Symbol"/>') + run('m'), '5 μm'],
    [run('10') + run('-', UP) + run('12', UP) + run(' m'), '10^-12 m'],
    [
      run('2') + run('n+1', UP) + run(' and 101') + run('2', '<w:vertAlign w:val="subscript"/>'),
      '2^(n+1) and 101_2',
    ],
    [
      `<m:oMath>${math('f', { num: 'a+b', den: '2' })}${math('sSup', { e: '10', sup: '6' })}${math('rad', { e: 'x' })}</m:oMath>`,
      '((a+b)/2)10^6 √(x)',
    ],
    [
      field('<w:checkBox><w:default w:val="0"/><w:checked/></w:checkBox>') +
        field('<w:checkBox><w:default w:val="0"/></w:checkBox>'),
      '☒☐',
    ],
    [
      field(
        '<w:ddList><w:result w:val="1"/><w:listEntry w:val="Low"/><w:listEntry w:val="High"/></w:ddList>',
      ),
      'High',
    ],
    [
      '<w:r><w:sym w:font="Wingdings" w:char="F0FE"/><w:t> 5 </w:t><w:sym w:font="Symbol" w:char="F06D"/><w:t>g</w:t></w:r>',
      '☒ 5 μg',
    ],
    [
      `${mark('begin')}<w:r><w:instrText> HYPERLINK "https://example.org/a" </w:instrText></w:r>${mark('separate')}${run('here')}${mark('end')}`,
      'here (https://example.org/a)',
    ],
    [
      `<w:del><w:r><w:delText>20</w:delText></w:r></w:del><w:ins>${run('28')}</w:ins>${run(' days')}`,
      '28 days',
    ],
  ])('paragraph %# reads as Word shows it', async (inner, expected) => {
    expect(await textOf('', document(paragraph(inner)))).toBe(expected);
  });

  test('numbers come from styles, count on across lists of one design, and restart when told to', async () => {
    const level = (at, form, text, more = '') =>
      `<w:lvl w:ilvl="${at}"><w:start w:val="1"/><w:numFmt w:val="${form}"/><w:lvlText w:val="${text}"/>${more}</w:lvl>`;
    const list = (id, more = '') => `<w:num w:numId="${id}"><w:abstractNumId w:val="7"/>${more}</w:num>`;
    const numbered = (id) => `<w:numPr><w:numId w:val="${id}"/></w:numPr>`;
    const styled = (text, style) => paragraph(run(text), `<w:pStyle w:val="${style}"/>`);
    const { places } = await read(
      '',
      document(
        styled('Scope', 'Top') +
          styled('Goods', 'Clause') +
          paragraph(run('Price'), numbered(2)) +
          paragraph(run('Annex'), numbered(3)),
        { 'styles.xml': 'styles', 'numbering.xml': 'numbering' },
        {
          'word/styles.xml': `<w:styles><w:style w:styleId="Top"><w:name w:val="heading 1"/><w:pPr>${numbered(1)}</w:pPr></w:style><w:style w:styleId="Clause"><w:name w:val="Clause"/><w:basedOn w:val="Top"/></w:style></w:styles>`,
          'word/numbering.xml': `<w:numbering><w:abstractNum w:abstractNumId="7">${level(0, 'upperRoman', 'Article %1')}${level(1, 'decimalZero', '%1.%2', '<w:pStyle w:val="Clause"/><w:isLgl/>')}</w:abstractNum>
          ${list(1)}${list(2)}${list(3, '<w:lvlOverride w:ilvl="0"><w:startOverride w:val="9"/></w:lvlOverride>')}</w:numbering>`,
        },
      ),
    );
    expect(places).toEqual([
      {
        heading: 'Article I Scope',
        text: 'Article I Scope\n\n1.01 Goods\n\nArticle II Price\n\nArticle IX Annex',
      },
    ]);
  });

  test('an embedded workbook is read, and an object that cannot be is named', async () => {
    const parts = { 'word/sums.xlsx': xlsx(), 'word/object1.bin': Buffer.from('d0cf11e0a1b11ae1', 'hex') };
    const { places, warnings } = await read(
      '',
      document(paragraph(run('See below')), { 'sums.xlsx': 'package', 'object1.bin': 'oleObject' }, parts),
    );
    expect(places[1]).toMatchObject({ file: 'sums.xlsx', sheet: 'Stock' });
    expect(warnings).toEqual([expect.stringMatching(/^the embedded file object1.bin was skipped/)]);
  });
});

test.each([
  ['#,##0.00', 1234.5678, '1234.5678'],
  ['#,##0_);[Red](#,##0)', -5, '-5'],
  ['_("$"* #,##0.00_);_("$"* \\(#,##0.00\\)', 1234.5, '$1,234.50'],
  ['#,##0\\ [$CHF-807]', 12, '12 CHF'],
  ['"INV-"0000', 42, 'INV-0042'],
  ['0.0,,"M"', 2_500_000, '2.5M'],
  ['000-00-0000', 1234567, '001-23-4567'],
  ['0.00E+00', 1500, '1500'],
  ['[$-409]d\\-mmm\\-yy', 45306, '2024-01-15'],
  ['mm:ss.0', 90.7 / 86_400, '01:30.7'],
  ['mmm yyyy', 45306, '2024-01-15'],
  ['[h]:mm', 1.5, '36:00'],
  [';;;', 7, '7'],
])('the XLSX format %s shows %d as %s', async (pattern, value, expected) => {
  const book = office('xl/workbook.xml', {
    'xl/workbook.xml': '<workbook><sheet name="A" r:id="r0"/></workbook>',
    'xl/_rels/workbook.xml.rels': relations({ 'a.xml': 'worksheet', 's.xml': 'styles' }),
    'xl/s.xml': `<s><numFmts><numFmt numFmtId="164" formatCode='${pattern}'/></numFmts><cellXfs><xf numFmtId="164"/></cellXfs></s>`,
    'xl/a.xml': `<row><c><v>${value}</v></c></row>`,
  });
  expect(await textOf('', book)).toBe(expected);
});

test("a sheet's printed footer is read, and a bar in a cell does not make a column", async () => {
  const book = office('xl/workbook.xml', {
    'xl/workbook.xml': '<sheet name="A" r:id="r0"/>',
    'xl/_rels/workbook.xml.rels': relations({ 'a.xml': 'worksheet' }),
    'xl/a.xml':
      '<row><c t="str"><v>Bolt | zinc</v></c><c><v>4</v></c></row><headerFooter><oddHeader>&amp;CPage &amp;P</oddHeader><oddFooter>&amp;L&amp;"Arial"&amp;9Prices exclude VAT</oddFooter></headerFooter>',
  });
  expect(await textOf('', book)).toBe('Bolt \\| zinc | 4\n\nPrices exclude VAT');
});

test('a slide keeps the numbers of its list', async () => {
  const item = (text, level, type) =>
    `<a:p><a:pPr lvl="${level}"><a:buAutoNum type="${type}"/></a:pPr><a:r><a:t>${text}</a:t></a:r></a:p>`;
  const slides = office('ppt/presentation.xml', {
    'ppt/presentation.xml': '<p:sldId r:id="r0"/>',
    'ppt/_rels/presentation.xml.rels': relations({ 'a.xml': 'slide' }),
    'ppt/a.xml': `<p:sp>${item('One', 0, 'arabicPeriod')}${item('Part', 1, 'alphaLcParenR')}${item('Two', 0, 'arabicPeriod')}</p:sp>`,
  });
  expect(await textOf('', slides)).toBe('1. One\na) Part\n2. Two');
});

test('an XLS that a script wrote, with a loosely made container, is read', async () => {
  const { utils, write } = sheetJs;
  const bytes = write(utils.book_new(utils.aoa_to_sheet([['Chisel', 8]])), {
    type: 'buffer',
    bookType: 'xls',
  });
  expect(await textOf('', bytes)).toBe('Chisel | 8');
});

test("Excel 2003's XML is a workbook, whatever it is called", async () => {
  const xml = `<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
    <Worksheet ss:Name="Bank"><Table><Row><Cell><Data ss:Type="String">Miete Köln</Data></Cell><Cell><Data ss:Type="Number">900</Data></Cell></Row></Table></Worksheet></Workbook>`;
  expect((await read('export.xls', xml)).places).toEqual([{ sheet: 'Bank', text: 'Miete Köln | 900' }]);
});

describe('OpenDocument and EPUB', () => {
  const ods = (rows, more = {}) =>
    zip({
      mimetype: 'application/vnd.oasis.opendocument.spreadsheet',
      'content.xml': `<table:table table:name="A">${rows}</table:table>`,
      ...more,
    });
  const repeated = (cell) =>
    `<table:table-row table:number-rows-repeated="1048576"><table:table-cell table:number-columns-repeated="2">${cell}</table:table-cell></table:table-row>`;

  test('a million empty rows cost nothing, and a million full ones are cut with a warning', async () => {
    const { text, warnings } = await read('', ods(repeated('') + repeated('<text:p>x</text:p>')));
    expect(new Set(text.split(/\n+/))).toEqual(new Set(['x | x']));
    expect(warnings).toEqual([expect.stringMatching(/repeats more than 1,000/)]);
  });

  test('encryption is named', async () => {
    await expect(
      read('', ods('', { 'META-INF/manifest.xml': '<manifest:encryption-data/>' })),
    ).rejects.toThrow(/password-protected/);
    await expect(
      read('', book({ 'META-INF/encryption.xml': '<CipherReference URI="b/one%20a.xhtml"/>' })),
    ).rejects.toThrow(/DRM/);
  });

  const book = (more) =>
    zip({
      mimetype: 'application/epub+zip',
      'META-INF/container.xml': '<rootfile full-path="b/c.opf"/>',
      'b/c.opf':
        '<item id="1" href="one%20a.xhtml"/><item id="2" href="two.xhtml"/><item id="3" href="gone.xhtml"/><item id="4" href="s.css"/><itemref idref="2"/><itemref idref="3"/><itemref idref="1"/>',
      'b/one a.xhtml': '<title/><script/><p>Last 2<i class="up">8</i></p>',
      'b/two.xhtml': '<title>Unshown</title><p>First</p>',
      'b/s.css': '.up { vertical-align: super }',
      ...more,
    });

  test('a book is read in the order of its spine, and a missing chapter is named', async () => {
    expect(await read('', book())).toMatchObject({
      text: 'First\n\nLast 2^8',
      warnings: ['the chapter b/gone.xhtml is missing or damaged'],
    });
  });
});
