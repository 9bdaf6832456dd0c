import WordExtractor from 'word-extractor';
import type { Block, ReadContext } from '@/lib/knowledge/parsing/document';
import { readWordProcessor } from '@/lib/knowledge/parsing/word-processor';

/** How a DOC says that text is raised: sprmCIss, with the operand 1. */
const RAISED = Buffer.from([0x48, 0x2a, 0x01]);

/** The parts beside the body, which the other library leaves out. */
async function sideText(bytes: Buffer): Promise<{ before: string[]; after: string[] }> {
  // Its published types lack the option that keeps quotes and dashes as they are.
  const document: Record<'getHeaders' | 'getTextboxes' | 'getAnnotations', (options: object) => string> =
    await new WordExtractor().extract(bytes);
  const asWritten = { filterUnicode: false };
  const linesOf = (text: string): string[] =>
    [...new Set(text.split('\n').map((line) => line.trim()))].filter((line) => /\p{L}/u.test(line));
  return {
    before: linesOf(document.getHeaders(asWritten)),
    after: [
      document.getTextboxes(asWritten),
      ...linesOf(document.getAnnotations(asWritten)).map((line) => `Comment: ${line}`),
    ],
  };
}

export async function readDoc(bytes: Buffer, context: ReadContext): Promise<Block[]> {
  const body = readWordProcessor(bytes, 'doc');
  if (bytes.includes(RAISED) && body.some(({ text }) => /\d\d/.test(text)))
    context.warn(
      'raised text is not marked in a DOC file, so a power such as 10⁶ may read as 106; save it as DOCX to keep those',
    );
  const side = await sideText(bytes).catch(() =>
    context.warn('any headers, text boxes and comments could not be read'),
  );
  const blocks = (texts: string[] = []): Block[] => texts.map((text) => ({ text }));
  return [...blocks(side?.before), ...body, ...blocks(side?.after)];
}
