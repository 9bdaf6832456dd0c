import { UnreadableFile, type Chunk, type SourceFile } from '@/lib/reading/blocks/document';
import { englishOcr } from '@/lib/reading/pictures/ocr-languages';
import { Chunker } from './chunker';
import { readFile } from './read-file';
import { UploadContext, UploadTally, type ReadOptions } from './upload-context';

const WARNINGS_IN_REFUSAL = 5;

function noText(format: string, warnings: string[], { ocr }: ReadOptions): UnreadableFile {
  if (warnings.length === 0 && format === 'pdf')
    return new UnreadableFile(
      'The PDF has no text. If it should have, it may be damaged, so export it again.',
    );
  if (warnings.length === 0)
    return new UnreadableFile(
      'The file has no text. OCR does not read the pictures inside a document, so send those by themselves or as a PDF.',
    );
  const byOcr = ocr.languages.length > 0 && (format === 'pdf' || format === 'image');
  return new UnreadableFile(
    `The ${format === 'pdf' ? 'PDF' : 'file'} has no text that could be read${byOcr ? ', even by OCR' : ''}: ${warnings.slice(0, WARNINGS_IN_REFUSAL).join('; ')}.`,
  );
}

export async function extract(
  file: SourceFile,
  options: ReadOptions = { ocr: englishOcr() },
): Promise<{ format: string; encoding?: string; warnings: string[]; chunks: Chunk[] }> {
  const tally = new UploadTally();
  const { blocks, ...kind } = await readFile(file, new UploadContext(options, tally));
  const chunker = new Chunker();
  for (const block of blocks) chunker.add(block);
  const chunks = chunker.finish();
  if (chunks.length === 0) throw noText(kind.format, tally.warnings, options);
  return { ...kind, warnings: tally.warnings, chunks };
}
