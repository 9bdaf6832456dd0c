import { posix } from 'node:path';
import {
  PASSWORD_PROTECTED,
  UnreadableFile,
  type Block,
  type ReadContext,
} from '@/lib/reading/blocks/document';
import { cellText, Grid } from '@/lib/reading/blocks/grid';
import { attribute, childrenOf, descendants, textOf } from '@/lib/reading/containers/xml-tree';
import type { ZipArchive } from '@/lib/reading/containers/zip-archive';
import { placed } from '@/lib/reading/office/office-figures';
import { OdfBody, type OdfTable } from './odf-body';

const STYLES = ['style', 'list-style', 'outline-style'];
const CONTENT = 'content.xml';

/** The charts and formulas that the body has come across since this was last called. */
async function readObjects(zip: ZipArchive, body: OdfBody): Promise<Block[]> {
  const blocks = [];
  for (const folder of body.objects.splice(0))
    for (const element of await zip.all(posix.join(folder, CONTENT), 'p', 'table', 'annotation'))
      // A formula keeps the line that it was typed as in an annotation.
      blocks.push(
        element.name === 'annotation' ? [{ text: textOf(element) }] : new OdfBody().blocks(element),
      );
  return blocks.flat();
}

async function readText(zip: ZipArchive, body: OdfBody): Promise<Block[][]> {
  const margins = (await zip.all('styles.xml', 'header', 'footer', 'header-first', 'footer-first')).map(
    (margin) => cellText(body.blocks(margin)).trim(),
  );
  const blocks: Block[][] = [
    [...new Set(margins)].filter((text) => /\p{L}/u.test(text)).map((text) => ({ text })),
  ];
  for await (const element of zip.elements(CONTENT, [
    ...STYLES,
    'p',
    'h',
    'list',
    'table',
    'frame',
    'tracked-changes',
  ])) {
    if (STYLES.includes(element.name)) body.addStyle(element);
    else {
      const found = [...body.blocks(element), ...(await readObjects(zip, body))];
      if (found.some(({ text }) => text)) blocks.push(found);
    }
  }
  return body.notes.length > 0 ? [...blocks, [{ text: 'Notes', headingLevel: 1 }], body.notes] : blocks;
}

async function readSheets(zip: ZipArchive, body: OdfBody): Promise<Block[][]> {
  const blocks: Block[][] = [];
  let table: OdfTable & { sheet?: string } = { grid: new Grid(), row: 0 };
  const endSheet = async (): Promise<unknown> =>
    blocks.push(
      placed([...table.grid.blocks(), ...body.notes.splice(0), ...(await readObjects(zip, body))], {
        sheet: table.sheet,
      }),
    );
  for await (const element of zip.elements(CONTENT, [...STYLES, 'table-row', 'shapes'], ['table'])) {
    if (element.name === 'table-row') body.addRow(table, element);
    else if (element.name === 'shapes') body.blocks(element).forEach((block) => body.notes.push(block));
    else if (element.name !== 'table') body.addStyle(element);
    else {
      await endSheet();
      table = { grid: new Grid(), row: 0, sheet: attribute(element, 'name') };
    }
  }
  await endSheet();
  return blocks;
}

async function readSlides(zip: ZipArchive, body: OdfBody): Promise<Block[][]> {
  const slides: Block[][] = [];
  for await (const page of zip.elements(CONTENT, [...STYLES, 'page'])) {
    if (page.name !== 'page') {
      body.addStyle(page);
      continue;
    }
    const title = childrenOf(page).find((shape) => attribute(shape, 'class') === 'title');
    const heading = {
      text: cellText(descendants(title, 'p').flatMap((line) => body.blocks(line))),
      headingLevel: 1,
    };
    const rest = childrenOf(page).flatMap((shape) => (shape === title ? [] : body.blocks(shape)));
    slides.push(
      placed([heading, ...rest, ...body.notes.splice(0), ...(await readObjects(zip, body))], {
        slide: slides.length + 1,
      }),
    );
  }
  return slides;
}

const READERS = { odt: readText, ods: readSheets, odp: readSlides };

/** The OpenDocument formats, which LibreOffice saves by default. */
export async function readOdf(
  zip: ZipArchive,
  kind: keyof typeof READERS,
  context: ReadContext,
): Promise<Block[]> {
  if ((await zip.all('META-INF/manifest.xml', 'encryption-data')).length > 0)
    throw new UnreadableFile(PASSWORD_PROTECTED);
  const body = new OdfBody();
  for (const style of await zip.all('styles.xml', ...STYLES)) body.addStyle(style);
  const blocks = (await READERS[kind](zip, body)).flat();
  if (body.repeatsCut)
    context.warn('a row or cell that repeats more than 1,000 times was read only that often');
  return blocks;
}
