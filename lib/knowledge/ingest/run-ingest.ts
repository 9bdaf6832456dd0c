import { readUploadPart } from '@/lib/knowledge/items/originals';
import type { JobRun, StartedJob } from '@/lib/knowledge/jobs/job-run';
import type { JobRow } from '@/lib/knowledge/jobs/job-schemas';
import type { Extracted } from '@/lib/knowledge/reader-process/messages';
import { inLibraries } from '@/lib/platform/db/library-scope';
import { openBytes, openJson, openText } from '@/lib/platform/db/sealed-content';
import { UnreadableFile } from '@/lib/reading/blocks/document';
import type { IngestRequest } from './ingest-schemas';
import { storeDocuments } from './store-documents';

export const FAILED_UPLOAD_DAYS = 30;

async function* storedParts({ job, firstPart }: StartedJob, sizeBytes: number): AsyncGenerator<Buffer> {
  let read = 0;
  for (let position = 0; read < sizeBytes; position++) {
    const sealed =
      (position === 0 && firstPart) ||
      (await readUploadPart([job.library_uid], job.rereads ?? job.id, position));
    if (!sealed)
      throw new UnreadableFile(
        job.rereads
          ? 'The document has been replaced since, so there is no need to read it again.'
          : `A failed upload is kept for ${FAILED_UPLOAD_DAYS} days, or not at all if it holds a secret, and this one is gone. Send the file again.`,
      );
    const part = openBytes(sealed);
    read += part.length;
    yield part;
  }
}

/** A document that is read again keeps the title that it has now. */
async function requestOf(job: JobRow): Promise<IngestRequest> {
  const request = openJson<IngestRequest>(job.request);
  if (!job.rereads) return request;
  const [item] = await inLibraries([job.library_uid], (query) =>
    query<{ title: string }>('SELECT title FROM item WHERE library_uid = $1 AND source_key = $2', [
      job.library_uid,
      job.source_key,
    ]),
  );
  return { ...request, title: item ? openText(item.title) : request.title, collection: undefined };
}

/** Reads and stores as many files at a time as it can. */
export async function runIngest(run: JobRun): Promise<void> {
  const waiting: (StartedJob & { request: IngestRequest })[] = [];
  for (const started of run.started) waiting.push({ ...started, request: await requestOf(started.job) });
  while (waiting.length > 0) {
    run.stopping.throwIfAborted();
    // Versions of one item go in one after another.
    const repeat = waiting.findIndex(({ job }, index) =>
      waiting.slice(0, index).some((earlier) => earlier.job.source_key === job.source_key),
    );
    run.progress.stage = 'extracting';
    const results = await run.extractor.extract(
      waiting.slice(0, repeat < 0 ? undefined : repeat).map(({ request, ...started }) => ({
        parts: storedParts(started, request.sizeBytes),
        filename: request.filename ?? request.source_ref,
        encoding: request.encoding,
        title: request.title,
      })),
      (progress) => Object.assign(run.progress, { stage: 'recognising', ...progress }),
    );
    await storeDocuments(
      run,
      waiting
        .splice(0, results.length)
        .map((each, index) => ({ ...each, extracted: results[index] as Extracted })),
    );
  }
}
