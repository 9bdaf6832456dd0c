import type { Block, ReadContext } from '@/lib/reading/blocks/document';
import { countOf, Grid } from '@/lib/reading/blocks/grid';
import {
  attribute,
  child,
  childrenOf,
  descendants,
  textOf,
  type Element,
} from '@/lib/reading/containers/xml-tree';
import type { PackedFile, ZipArchive } from '@/lib/reading/containers/zip-archive';
import { placed, readFigure } from '@/lib/reading/office/office-figures';
import { Relations } from '@/lib/reading/office/office-relations';
import { descriptionOf, drawingText } from '@/lib/reading/office/office-text';

function tableBlocks(table: Element, relations: Relations): Block[] {
  const grid = new Grid();
  // The cells that a merged one covers are there too, so each stands in its own column.
  childrenOf(table, 'tr').forEach((cells, row) =>
    childrenOf(cells, 'tc').forEach((cell, column) => {
      grid.set(row, column, drawingText(cell, relations));
      grid.mergeDown(row, column, row + countOf(attribute(cell, 'rowSpan')) - 1);
    }),
  );
  return grid.blocks();
}

/** Reads a slide or its notes, title first. */
async function readShapes(zip: ZipArchive, part: string, relations: Relations): Promise<Block[]> {
  const [titles, rest]: [Block[], Block[][]] = [[], []];
  for await (const element of zip.elements(part, ['sp', 'tbl', 'cNvPr'])) {
    const placeholder = attribute(descendants(element, 'ph')[0], 'type') ?? '';
    if (element.name === 'tbl') rest.push(tableBlocks(element, relations));
    else if (element.name === 'cNvPr') rest.push([{ text: descriptionOf(element) }]);
    else if (placeholder !== 'sldNum') {
      const text = drawingText(element, relations) || descriptionOf(descendants(element, 'cNvPr')[0]);
      if (/^(title|ctrTitle)$/.test(placeholder)) titles.push({ text, headingLevel: 1 });
      else rest.push([{ text }]);
    }
  }
  return [...titles, ...rest.flat()];
}

/** An older comment has its text plain. A newer one has paragraphs, and its replies before them. */
function commentBlocks(comment: Element): Block[] {
  const text = textOf(child(comment, 'text')) || drawingText(child(comment, 'txBody'));
  const replies = descendants(comment, 'reply').map((reply) => ({ text: `Reply: ${drawingText(reply)}` }));
  return [{ text: text && `Comment: ${text}` }, ...replies];
}

async function readSlide(zip: ZipArchive, part: string, context: ReadContext): Promise<Block[]> {
  const relations = await Relations.of(zip, part);
  const blocks = [await readShapes(zip, part, relations)];
  const embedded = [];
  for (const relation of relations.values()) {
    const { type, target } = relation;
    if (type === 'comments') blocks.push((await zip.all(target, 'cm')).flatMap(commentBlocks));
    else if (type === 'notesSlide' && zip.has(target))
      blocks.push(await readShapes(zip, target, await Relations.of(zip, target)));
    else embedded.push(await readFigure(zip, relation, context));
  }
  return [...blocks, ...embedded].flat();
}

export async function readPptx({ zip, main }: PackedFile, context: ReadContext): Promise<Block[]> {
  const relations = await Relations.of(zip, main);
  const parts = (await zip.all(main, 'sldId')).flatMap(
    (slide) => relations.get(attribute(slide, ':id'))?.target ?? [],
  );
  const slides = [];
  for (const [index, part] of parts.entries())
    slides.push(placed(await readSlide(zip, part, context), { slide: index + 1 }));
  return slides.flat();
}
