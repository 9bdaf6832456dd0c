import { strToU8, zipSync } from 'fflate';

export type Parts = Record<string, string | Uint8Array>;

const RELATIONS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

export const relations = (targets: Record<string, string>) =>
  `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">${Object.entries(
    targets,
  )
    .map(
      ([target, type], index) =>
        `<Relationship Id="r${index}" Type="${RELATIONS}/${type}" Target="${target}"${type === 'hyperlink' ? ' TargetMode="External"' : ''}/>`,
    )
    .join('')}</Relationships>`;

export function zip(parts: Parts) {
  return Buffer.from(
    zipSync(
      Object.fromEntries(
        Object.entries(parts).map(([name, text]) => [name, typeof text === 'string' ? strToU8(text) : text]),
      ),
    ),
  );
}

export const office = (main: string, parts: Parts) =>
  zip({ '_rels/.rels': relations({ [main]: 'officeDocument' }), ...parts });

export function docx() {
  const namespace = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"';
  const run = (text: string) => `<w:r><w:t>${text}</w:t></w:r>`;
  const row = (...cells: string[]) =>
    `<w:tr>${cells.map((cell) => `<w:tc><w:p>${run(cell)}</w:p></w:tc>`).join('')}</w:tr>`;
  const body = `<w:p><w:pPr><w:pStyle w:val="Heading1"/></w:pPr>${run('Harvest')}</w:p>
    <w:p>${run('Pome')}${run('granates ripen.')}<w:r><w:footnoteReference w:id="2"/></w:r></w:p>
    <w:tbl>${row('Fruit', 'Crates')}${row('Quince', '12')}</w:tbl>`;
  return office('word/document.xml', {
    'word/document.xml': `<w:document ${namespace}><w:body>${body}</w:body></w:document>`,
    'word/_rels/document.xml.rels': relations({ 'footnotes.xml': 'footnotes', 'header1.xml': 'header' }),
    'word/footnotes.xml': `<w:footnotes ${namespace}><w:footnote w:id="2"><w:p>${run('Weather permitting.')}</w:p></w:footnote></w:footnotes>`,
    'word/header1.xml': `<w:hdr ${namespace}><w:p>${run('Orchard Ltd')}</w:p></w:hdr>`,
  });
}

export function xlsx({ date1904 = false } = {}) {
  const sheet = (rows: string) =>
    `<x:worksheet xmlns:x="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><x:sheetData>${rows}</x:sheetData></x:worksheet>`;
  return office('xl/workbook.xml', {
    'xl/workbook.xml': `<workbook xmlns:r="${RELATIONS}"><workbookPr date1904="${date1904}"/><sheets><sheet name="Stock" r:id="r1"/><sheet name="R&amp;D" r:id="r0"/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relations({
      'a.xml': 'worksheet',
      '/xl/b.xml': 'worksheet',
      'strings.xml': 'sharedStrings',
      'styles.xml': 'styles',
    }),
    'xl/strings.xml':
      '<sst><si><r><t>Wal</t></r><r><t>nut</t></r></si><si><t>東京</t><rPh><t>トウキョウ</t></rPh></si></sst>',
    'xl/styles.xml':
      '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="00000"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="9"/><xf numFmtId="164"/></cellXfs></styleSheet>',
    'xl/b.xml': sheet(
      `<x:row><x:c r="A1" t="s"><x:v>0</x:v></x:c><x:c r="C1" s="1"><x:v>${date1904 ? 43861 : 45323}</x:v></x:c><x:c s="2"><x:v>0.25</x:v></x:c><x:c s="3"><x:v>501</x:v></x:c><x:c><x:f>A1+B1</x:f><x:v>0.30000000000000004</x:v></x:c></x:row>`,
    ),
    'xl/a.xml': sheet(
      '<x:row><x:c t="inlineStr"><x:is><x:t>Hazel_x000D_nut</x:t></x:is></x:c><x:c t="s"><x:v>1</x:v></x:c><x:c t="b"><x:v>1</x:v></x:c></x:row>',
    ),
  });
}

export function pptx() {
  const shape = (text: string, type = 'body') =>
    `<p:sp><p:ph type="${type}"/><a:p><a:r><a:t>${text}</a:t></a:r></a:p></p:sp>`;
  return office('ppt/presentation.xml', {
    'ppt/presentation.xml':
      '<p:presentation><p:sldId id="9" r:id="r1"/><p:sldId id="8" r:id="r0"/></p:presentation>',
    'ppt/_rels/presentation.xml.rels': relations({
      'slides/slide1.xml': 'slide',
      'slides/slide2.xml': 'slide',
    }),
    'ppt/slides/slide2.xml': `<p:sld>${shape('Sails first')}${shape('Voyage', 'title')}${shape('1', 'sldNum')}</p:sld>`,
    'ppt/slides/slide1.xml':
      '<p:sld><a:tbl><a:tr><a:tc><a:p><a:t>Port</a:t></a:p></a:tc><a:tc><a:p><a:t>Lisbon</a:t></a:p></a:tc></a:tr></a:tbl></p:sld>',
    'ppt/slides/_rels/slide1.xml.rels': relations({ '../notes.xml': 'notesSlide' }),
    'ppt/notes.xml': `<p:notes>${shape('Mention the anchor')}</p:notes>`,
  });
}

/** One page for each text. Japanese is set in a font that relies on a standard character map. */
export function pdf(pages: string[], trailer = '') {
  const show = (text: string) =>
    /^[ -~]*$/.test(text)
      ? `/L 12 Tf (${text})`
      : `/J 12 Tf <${Buffer.from(text, 'utf16le').swap16().toString('hex')}>`;
  const japanese = `<</Type/Font/Subtype/Type0/BaseFont/HeiseiMin-W3/Encoding/UniJIS-UCS2-H/DescendantFonts[<</Type/Font/Subtype/CIDFontType0/BaseFont/HeiseiMin-W3
    /CIDSystemInfo<</Registry(Adobe)/Ordering(Japan1)/Supplement 2>>/FontDescriptor<</Type/FontDescriptor/FontName/HeiseiMin-W3/Flags 6>>>>]>>`;
  const objects = [
    '<</Type/Catalog/Pages 2 0 R>>',
    `<</Type/Pages/Count ${pages.length}/Kids[${pages.map((_, index) => `${3 + 2 * index} 0 R`).join(' ')}]>>`,
    ...pages.flatMap((text, index) => {
      const stream = text && `BT 50 700 Td ${show(text)} Tj ET`;
      const fonts = `<</L<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>/J${japanese}>>`;
      return [
        `<</Type/Page/Parent 2 0 R/MediaBox[0 0 612 792]/Contents ${4 + 2 * index} 0 R/Resources<</Font${fonts}>>>>`,
        `<</Length ${stream.length}>>\nstream\n${stream}\nendstream`,
      ];
    }),
  ];
  return pdfFile(objects, trailer);
}

/** The objects are numbered from 1, and the first is the catalogue. */
export function pdfFile(objects: string[], trailer = '') {
  let file = '%PDF-1.4\n';
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  for (const [index, object] of objects.entries()) {
    table += `${String(file.length).padStart(10, '0')} 00000 n \n`;
    file += `${index + 1} 0 obj\n${object}\nendobj\n`;
  }
  return Buffer.from(
    `${file}${table}trailer\n<</Root 1 0 R/Size ${objects.length + 1}${trailer}>>\nstartxref\n${file.length}\n%%EOF\n`,
    'latin1',
  );
}

export function lockedPdf() {
  const bytes = (length: number) => `<${'ab'.repeat(length)}>`;
  return pdf(
    ['Secret'],
    `/ID[${bytes(16)}${bytes(16)}]/Encrypt<</Filter/Standard/V 1/R 2/P -4/O${bytes(32)}/U${bytes(32)}>>`,
  );
}

/** A long text of numbered paragraphs, each with the word. */
export function longText(word: string, paragraphs: number) {
  return Array.from(
    { length: paragraphs },
    (_, index) =>
      `${word} ${Array.from({ length: 300 }, (_, at) => `w${(index * 7 + at * 13) % 5000}`).join(' ')}`,
  ).join('\n\n');
}
