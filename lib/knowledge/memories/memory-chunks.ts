import { modelKeeper } from '@/lib/index/entry/model';
import { addSpare, packVectors, passageKey, passageOf, type SpareVectors } from '@/lib/index/entry/write';
import { chunksOf } from '@/lib/reading/files/chunker';

const TIMEOUT_MS = 10_000;

/**
 * Adds the vectors that a memory's text lacks, so that it is found by meaning when its call returns. It is called
 * before the write, which then holds no lock while the model works. If the model fails, the backlog sees to them.
 */
export async function embedMemory(content: string, vectors: SpareVectors = new Map()): Promise<SpareVectors> {
  await modelKeeper().use(TIMEOUT_MS, async (model, signal) => {
    const passages = chunksOf(content)
      .map((chunk) => passageOf('', chunk))
      .filter((passage) => !vectors.get(passageKey(passage))?.has(model.id));
    const embedded = await model.embedPassages(passages, { urgent: true, signal });
    for (const [index, passage] of passages.entries())
      if (embedded[index]?.length)
        addSpare(vectors, model.id, packVectors(passage, embedded[index], model.centre));
  });
  return vectors;
}
