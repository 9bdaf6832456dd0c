import { z } from 'zod';
import { orDamaged, type Block } from '@/lib/reading/blocks/document';
import { readMarkdown } from '@/lib/reading/text/markdown';
import { readHtml } from './html';

/** Text is kept whole or as a list of lines. */
const lines = z.union([z.string(), z.array(z.string()).transform((each) => each.join(''))]).catch('');

const output = z.object({
  text: lines,
  ename: lines,
  evalue: lines,
  data: z.looseObject({ 'text/plain': lines, 'text/markdown': lines, 'text/html': lines }).optional(),
});
const cells = z.array(
  z.object({ cell_type: z.string(), source: lines, input: lines, outputs: z.array(output).default([]) }),
);
// Before version 4 the cells were in worksheets, and code was `input`.
const notebook = z.object({ cells: cells.default([]), worksheets: z.array(z.object({ cells })).default([]) });

function outputBlocks({ text, ename, evalue, data }: z.infer<typeof output>): Block[] {
  if (!data) return [{ text: ename ? `${ename}: ${evalue}` : text }];
  // Beside a picture, the plain form only names its class.
  if (Object.keys(data).some((type) => type.startsWith('image/'))) return [];
  if (data['text/html']) return readHtml(data['text/html'], { whole: true });
  return [{ text: data['text/markdown'] || data['text/plain'] }];
}

/** A Jupyter notebook as its prose, its code, and what the code printed. */
export function readNotebook(text: string): Block[] {
  const book = orDamaged(() => notebook.parse(JSON.parse(text)));
  return [book, ...book.worksheets]
    .flatMap((each) => each.cells)
    .flatMap(({ cell_type: type, source, input, outputs }) =>
      type === 'markdown'
        ? [...readMarkdown(source)]
        : [{ text: source || input }, ...outputs.flatMap(outputBlocks)],
    );
}
