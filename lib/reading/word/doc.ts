import WordExtractor from 'word-extractor';
import { damaged, UnreadableFile, type Block, type ReadContext } from '@/lib/reading/blocks/document';
import { inScript } from '@/lib/reading/blocks/inline';
import { requireSoundContainer } from '@/lib/reading/containers/compound-file';
import { restyled } from './doc-runs';
import { readWordProcessor } from './word-processor';

/** The parts beside the body, which the other library leaves out. */
async function sideText(bytes: Buffer): Promise<{ before: string[]; after: string[] }> {
  requireSoundContainer(bytes);
  // Its published types lack the option that keeps quotes and dashes as they are.
  const document: Record<'getHeaders' | 'getTextboxes' | 'getAnnotations', (options: object) => string> =
    await new WordExtractor().extract(bytes).catch(damaged);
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
  // A heading's style can make raised text bold and italic too, so that counts only in a file with deletions.
  const { copy, hasDeletions } = restyled(bytes);
  const body = readWordProcessor(copy, 'doc', (text, style) =>
    !style?.strike ? text : hasDeletions && style.bold && style.italic ? '' : inScript(text, 'super'),
  );
  const side = await sideText(bytes).catch((error: unknown) => {
    if (!(error instanceof UnreadableFile)) throw error;
    context.warn('any headers, text boxes and comments could not be read');
  });
  const blocks = (texts: string[] = []): Block[] => texts.map((text) => ({ text }));
  return [...blocks(side?.before), ...body, ...blocks(side?.after)];
}
