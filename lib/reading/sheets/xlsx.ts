import type { Block, ReadContext } from '@/lib/reading/blocks/document';
import { cellNote, Grid } from '@/lib/reading/blocks/grid';
import { inScript } from '@/lib/reading/blocks/inline';
import { attribute, child, childrenOf, textOf, type Element } from '@/lib/reading/containers/xml-tree';
import type { PackedFile, ZipArchive } from '@/lib/reading/containers/zip-archive';
import { DAYS_FROM_1900_TO_1904, numberText } from '@/lib/reading/office/number-text';
import { placed, readFigure } from '@/lib/reading/office/office-figures';
import { Relations } from '@/lib/reading/office/office-relations';
import { descriptionOf, drawingText } from '@/lib/reading/office/office-text';

interface Workbook {
  zip: ZipArchive;
  context: ReadContext;
  strings: string[];
  /** The number format of each cell style. */
  patterns: string[];
  epochDays: number;
}

/** The built-in number formats that change what a value means (ECMA-376, 18.8.30). */
function builtInFormat(id: number): string {
  if ((id >= 5 && id <= 8) || id === 42 || id === 44)
    return id === 7 || id === 8 || id === 44 ? '$#,##0.00' : '$#,##0';
  if (id === 9 || id === 10) return id === 9 ? '0%' : '0.00%';
  if (id === 22) return 'yyyy-mm-dd hh:mm';
  if (id === 47) return 'hh:mm:ss.0';
  if (id === 46) return '[h]:mm:ss';
  if ((id >= 18 && id <= 21) || id === 32 || id === 33 || id === 45) return 'hh:mm:ss';
  return (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? 'yyyy-mm-dd' : '';
}

async function readPatterns(zip: ZipArchive, part: string | undefined): Promise<string[]> {
  const [formats = [], styles = []] = await zip
    .all(part, 'numFmts', 'cellXfs')
    .then((lists) => ['numFmt', 'xf'].map((name) => lists.flatMap((list) => childrenOf(list, name))));
  const custom = new Map(formats.map(({ attributes }) => [attributes.numFmtId, attributes.formatCode]));
  return styles.map(
    ({ attributes: { numFmtId } }) => custom.get(numFmtId) ?? builtInFormat(Number(numFmtId)),
  );
}

const unescape = (text: string): string =>
  text.replace(/_x([0-9A-F]{4})_/g, (_whole, hex: string) => String.fromCharCode(parseInt(hex, 16)));

/** Leaves out the pronunciation hints that Japanese Excel adds. */
function richText(element: Element | undefined): string {
  const pieces = childrenOf(element).map((piece) => {
    if (piece.name !== 'r') return piece.name === 't' ? textOf(piece) : '';
    const position = attribute(child(piece, 'rPr', 'vertAlign'), 'val');
    return inScript(
      textOf(child(piece, 't')),
      position === 'superscript' ? 'super' : position === 'subscript' ? 'sub' : undefined,
    );
  });
  return unescape(pieces.join(''));
}

function cellValue(cell: Element, { strings, patterns, epochDays }: Workbook): string {
  const { t: type = 'n', s: style = '0' } = cell.attributes;
  const value = textOf(child(cell, 'v'));
  if (type === 'inlineStr') return richText(child(cell, 'is')) || value;
  if (!value) {
    // A formula whose result is empty text has the type "str". One that was never worked out has no result.
    const formula = type === 'str' && child(cell, 'v') ? '' : textOf(child(cell, 'f'));
    return formula && `=${formula}`;
  }
  if (type === 's') return strings[Number(value)] ?? '';
  if (type === 'b') return value === '1' ? 'TRUE' : 'FALSE';
  return type === 'n' && Number.isFinite(Number(value))
    ? numberText(Number(value), patterns[Number(style)] ?? '', epochDays)
    : unescape(value);
}

function placeOf(reference = ''): { row: number; column: number } | undefined {
  const [, letters, digits] = /^\$?([A-Z]{1,3})\$?(\d+)/i.exec(reference) ?? [];
  if (!letters) return undefined;
  const column = [...letters].reduce((sum, letter) => sum * 26 + (letter.charCodeAt(0) & 31), 0);
  return { row: Number(digits) - 1, column: column - 1 };
}

/** A printed header or footer without its codes. One that only numbers the pages says nothing. */
function marginText(margin: Element): Block {
  const text = textOf(margin)
    .replace(/&(?:"[^"]*"|K[\da-f+-]{6}|\d+|.)/gi, (code) => (code === '&&' ? '&' : ' '))
    .replace(/ +/g, ' ')
    .trim();
  return { text: /&P/.test(textOf(margin)) && text.length < 12 ? '' : text };
}

async function readCells(
  book: Workbook,
  part: string,
  relations: Relations,
): Promise<{ grid: Grid; links: [string, string][]; margins: Block[] }> {
  const [grid, links] = [new Grid(), [] as [string, string][]];
  const margins: Block[] = [];
  let row = -1;
  for await (const element of book.zip.elements(part, ['row', 'mergeCell', 'hyperlink', 'headerFooter'])) {
    const { r, ref = '' } = element.attributes;
    if (element.name === 'row') {
      row = Number(r) - 1 >= 0 ? Number(r) - 1 : row + 1;
      let column = -1;
      for (const cell of childrenOf(element, 'c')) {
        column = placeOf(cell.attributes.r)?.column ?? column + 1;
        grid.set(row, column, cellValue(cell, book));
      }
      continue;
    }
    if (element.name === 'headerFooter') margins.push(...childrenOf(element).map(marginText));
    const [from, to] = ref.split(':').map(placeOf);
    const link = relations.get(attribute(element, ':id'))?.target;
    if (element.name === 'mergeCell' && from && to) grid.mergeDown(from.row, from.column, to.row);
    else if (link && from && !link.includes(grid.get(from.row, from.column) ?? ''))
      links.push([ref, `links to ${link}`]);
  }
  return { grid, links, margins };
}

/** A thread is also written as a plain comment, for older programs, with a long preamble. */
async function readComments(zip: ZipArchive, relations: Relations): Promise<[string, string][]> {
  const threads = await zip.all(relations.parts('threadedComment')[0], 'threadedComment');
  const threaded = new Set(threads.map(({ attributes }) => attributes.ref));
  const plain = (await zip.all(relations.parts('comments')[0], 'comment')).filter(
    ({ attributes }) => !threaded.has(attributes.ref),
  );
  return [...threads, ...plain].map((comment) => {
    const text = child(comment, 'text');
    return [comment.attributes.ref ?? '', richText(text) || textOf(text)];
  });
}

async function readSheet(book: Workbook, part: string): Promise<Block[]> {
  const { zip, context } = book;
  const relations = await Relations.of(zip, part);
  const { grid, links, margins } = await readCells(book, part, relations);
  const notes = [...(await readComments(zip, relations)), ...links];
  const blocks = [
    grid.blocks(),
    margins,
    notes.map(([cell, text]) => ({ text: cellNote(grid, cell, placeOf(cell)?.row ?? -1, text) })),
  ];
  for (const drawing of relations.parts('drawing')) {
    const own = await Relations.of(zip, drawing);
    const shapes = await zip.all(drawing, 'txBody', 'cNvPr');
    blocks.push(shapes.map((shape) => ({ text: descriptionOf(shape) || drawingText(shape, own) })));
    for (const relation of own.values()) blocks.push(await readFigure(zip, relation, context));
  }
  for (const relation of relations.values()) blocks.push(await readFigure(zip, relation, context));
  return blocks.flat();
}

export async function readXlsx({ zip, main }: PackedFile, context: ReadContext): Promise<Block[]> {
  const relations = await Relations.of(zip, main);
  const listed = await zip.all(main, 'workbookPr', 'sheet');
  const from1904 = listed.some(({ attributes }) => /^(1|true)$/.test(attributes.date1904 ?? ''));
  const book: Workbook = {
    zip,
    context,
    strings: [],
    patterns: await readPatterns(zip, relations.parts('styles')[0]),
    epochDays: from1904 ? DAYS_FROM_1900_TO_1904 : 0,
  };
  for (const part of relations.parts('sharedStrings').filter((each) => zip.has(each)))
    for await (const string of zip.elements(part, ['si'])) book.strings.push(richText(string));

  const sheets = [];
  for (const sheet of listed) {
    const part = relations.get(attribute(sheet, ':id'))?.target;
    if (part) sheets.push(placed(await readSheet(book, part), { sheet: sheet.attributes.name }));
  }
  return sheets.flat();
}
