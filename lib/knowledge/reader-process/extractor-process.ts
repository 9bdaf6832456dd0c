// The entry point of the child process that reads files. It has no database and no root key.
import { Worker } from 'node:worker_threads';
import { indexEntry, termHasher } from '@/lib/index/entry/terms';
import { LIMITS } from '@/lib/platform/config/limits';
import { describeError } from '@/lib/platform/runtime/describe-error';
import { UnreadableFile } from '@/lib/reading/blocks/document';
import { extract } from '@/lib/reading/files/extract';
import type { Extracted, ExtractorAnswer, ExtractorRequest, OcrProgress, PassedFault } from './messages';

const BATCH_CHUNKS = 100;

// A parser may spin or allocate outside the heap, so another thread watches memory, and the server's death.
new Worker(
  `const parent = process.ppid;
   setInterval(() => {
     if (process.memoryUsage.rss() > ${LIMITS.extractorMemoryBytes} || process.ppid !== parent) process.kill(process.pid, 'SIGKILL');
   }, 100);`,
  { eval: true, execArgv: [] },
).unref();

let hashTerm = termHasher(new Uint8Array());
let earlierParts: Uint8Array[][] = [];
let current: Awaited<ReturnType<typeof extract>> & { title: string } = {
  format: '',
  title: '',
  warnings: [],
  chunks: [],
};

async function entriesFrom(from: number): Promise<Extracted> {
  const { title, chunks, ...kind } = current;
  return {
    ...kind,
    chunkCount: chunks.length,
    entries: await Promise.all(
      chunks.slice(from, from + BATCH_CHUNKS).map((chunk) => indexEntry(chunk, title, hashTerm)),
    ),
  };
}

async function read({
  files,
  ocr,
}: Extract<ExtractorRequest, { type: 'extract' }>): Promise<ExtractorAnswer> {
  const results = [];
  const onProgress = (processed: number, total: number): unknown =>
    process.send?.({ processed, total } satisfies OcrProgress);
  const onFault = (error: unknown): unknown =>
    process.send?.({ passed: describeError(error) } satisfies PassedFault);
  try {
    for (const [index, { lastPart, title, ...file }] of files.entries()) {
      const bytes = Buffer.concat([...(earlierParts[index]?.splice(0) ?? []), lastPart]);
      current = { ...(await extract({ ...file, bytes }, { ocr, onProgress, onFault })), title };
      results.push(await entriesFrom(0));
      if (current.chunks.length > BATCH_CHUNKS) break;
    }
    return results;
  } catch (error) {
    if (error instanceof UnreadableFile && error.cause) onFault(error.cause);
    return error instanceof UnreadableFile ? { unreadable: error.message } : { fault: describeError(error) };
  } finally {
    earlierParts = [];
  }
}

process.on('message', (request: ExtractorRequest) => {
  if (request.type === 'key') hashTerm = termHasher(request.key);
  else if (request.type === 'part') (earlierParts[request.fileIndex] ??= []).push(request.bytes);
  else if (request.type === 'entries')
    void entriesFrom(request.from).then((batch) => process.send?.([batch]));
  else void read(request).then((answer) => process.send?.(answer));
});
// Nobody reads this process's output, and its death would be taken for a lack of memory.
process.on('uncaughtException', (error) =>
  process.send?.({ fault: describeError(error) } satisfies ExtractorAnswer, () => process.exit(1)),
);

// Ctrl-C reaches the whole process group. The server decides when this process ends.
process.on('SIGINT', () => {}).on('SIGTERM', () => {});
