import type { Block, Location } from './document';
import { relationId, type OfficePackage } from './office-package';
import { tableReader } from './table';

/** Reads a slide, or the notes, chart or diagram that belongs to one. */
async function readDrawing(office: OfficePackage, part: string, location: Location): Promise<Block[]> {
  const blocks: Block[] = [];
  let [text, placeholder] = ['', ''];
  let toBlock = tableReader(location);
  let cells: string[] | undefined;
  function take(): string {
    const taken = text.trim();
    text = '';
    return taken;
  }
  await office.visit(part, {
    open(name, { type = '' }) {
      if (name === 'ph') placeholder = type;
      else if (name === 'tbl') toBlock = tableReader(location);
      else if (name === 'tr') cells = [];
    },
    text: (piece, parent) => (text += parent === 't' || parent === 'v' ? piece : ''),
    close(name) {
      if (name === 'p' || name === 'br' || name === 'v') text += name === 'v' ? ' ' : '\n';
      else if (name === 'tc') cells?.push(take());
      else if (name === 'tr') blocks.push(toBlock(cells ?? []));
      else if (name === 'sp') {
        const block = { text: take(), location };
        if (/^(title|ctrTitle)$/.test(placeholder)) blocks.unshift({ ...block, headingLevel: 1 });
        else if (placeholder !== 'sldNum') blocks.push(block);
        placeholder = '';
      }
    },
  });
  return [...blocks, { text: take(), location }];
}

export async function readPptx(office: OfficePackage, main: string): Promise<Block[]> {
  const relations = await office.relationsOf(main);
  const slides: (string | undefined)[] = [];
  await office.visit(main, {
    open: (name, attributes) => name === 'sldId' && slides.push(relations.get(relationId(attributes))?.part),
  });
  const blocks: Block[][] = [];
  for (const [index, slide] of slides.filter((part) => part !== undefined).entries()) {
    for (const part of [slide, ...(await office.partsOfType(slide, 'chart', 'diagramData', 'notesSlide'))])
      blocks.push(await readDrawing(office, part, { slide: index + 1 }));
  }
  return blocks.flat();
}
