import { Chunker } from './chunker';
import { UnreadableFile, type Chunk, type SourceFile } from '@/lib/knowledge/formats/document';
import { readFile } from './read-file';

export async function extract(
  file: SourceFile,
): Promise<{ format: string; encoding?: string; chunks: Chunk[] }> {
  const { blocks, ...kind } = await readFile(file);
  const chunker = new Chunker();
  for (const block of blocks) chunker.add(block);
  const chunks = chunker.finish();
  if (chunks.length === 0)
    throw new UnreadableFile(
      'The file has no text. If it holds only pictures, run it through OCR and send the result.',
    );
  return { ...kind, chunks };
}
