import type { Block, ReadContext } from '@/lib/reading/blocks/document';
import { attribute, type Element } from '@/lib/reading/containers/xml-tree';
import type { PackedFile } from '@/lib/reading/containers/zip-archive';
import { readFigure } from '@/lib/reading/office/office-figures';
import { Relations } from '@/lib/reading/office/office-relations';
import { BLOCK_NAMES, WordBody, type WordDocument } from './word-body';
import { WordNumbering } from './word-numbering';

const NOTE_KINDS = ['footnote', 'endnote', 'comment'];

export async function readDocx({ zip, main }: PackedFile, context: ReadContext): Promise<Block[]> {
  const relations = await Relations.of(zip, main);
  const styles = await zip.all(relations.parts('styles')[0], 'style');
  const marks = new Map<string, string>();
  const counts = new Map<string, number>();
  const document: WordDocument = {
    styles: new Map(styles.map((style) => [attribute(style, 'styleId') ?? '', style])),
    numbering: new WordNumbering(await zip.all(relations.parts('numbering')[0], 'abstractNum', 'num')),
    noteMark(kind, id) {
      const key = `${kind} ${id}`;
      if (!marks.has(key)) {
        counts.set(kind, (counts.get(kind) ?? 0) + 1);
        marks.set(key, `[${kind === 'footnote' ? '' : `${kind} `}${counts.get(kind)}]`);
      }
      return marks.get(key) as string;
    },
  };

  /** Gives each of the part's elements of those names as blocks, and then any figure that none of them showed. */
  async function* readPart(part: string, names: string[]): AsyncGenerator<[Block[], Element?]> {
    const own = part === main ? relations : await Relations.of(zip, part);
    const figures = new Map<string | undefined, Block[]>();
    for (const [id, relation] of own) figures.set(id, await readFigure(zip, relation, context));
    const body = new WordBody(document, own, figures);
    for await (const element of zip.elements(part, names)) yield [body.blocks(element), element];
    yield [[...figures.values()].flat()];
  }
  const present = (...types: string[]): string[] => relations.parts(...types).filter((part) => zip.has(part));

  const margins = new Set<string>();
  for (const part of present('header', 'footer'))
    for await (const [blocks] of readPart(part, ['hdr', 'ftr'])) {
      const text = blocks
        .map((block) => block.text.trim())
        .filter(Boolean)
        .join(' ');
      if (/\p{L}/u.test(text)) margins.add(text);
    }

  const body: Block[][] = [];
  for await (const [blocks] of readPart(main, BLOCK_NAMES))
    if (blocks.some(({ text }) => text)) body.push(blocks);

  const notes: Block[][] = [];
  for (const kind of NOTE_KINDS)
    for (const part of present(`${kind}s`))
      for await (const [blocks, note] of readPart(part, [kind])) {
        // Word does not show a note that nothing refers to.
        if (note && kind !== 'comment' && !marks.has(`${kind} ${attribute(note, 'id')}`)) continue;
        const first = blocks.find(({ text }) => text.trim());
        if (first && note)
          first.text = `${document.noteMark(kind, attribute(note, 'id'))} ${first.text.trim()}`;
        if (first) notes.push(blocks);
      }
  // Notes come last, and would otherwise be cited under the last heading.
  if (notes.length > 0) body.push([{ text: 'Notes', headingLevel: 1 }]);
  return [[...margins].map((text) => ({ text })), ...body, ...notes].flat();
}
