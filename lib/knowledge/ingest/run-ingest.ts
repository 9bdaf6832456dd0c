import { openBytes, openJson } from '@/lib/platform/db/sealed-content';
import { inLibraries, type Query } from '@/lib/platform/db/library-scope';
import { UnreadableFile } from '@/lib/knowledge/parsing/document';
import { type Extracted } from '@/lib/knowledge/extraction/messages';
import { type JobRun, type StartedJob } from '@/lib/knowledge/jobs/job-run';
import { type IngestRequest } from './ingest-schemas';
import { storeDocuments } from './store-documents';

export const FAILED_UPLOAD_DAYS = 30;

async function* storedParts({ job, firstPart }: StartedJob, sizeBytes: number): AsyncGenerator<Buffer> {
  let read = 0;
  for (let position = 0; read < sizeBytes; position++) {
    const fetch = (query: Query): Promise<{ bytes: Buffer }[]> =>
      query('SELECT bytes FROM upload_part WHERE job_id = $1 AND position = $2', [job.id, position]);
    const sealed = (position === 0 && firstPart) || (await inLibraries([job.library_uid], fetch))[0]?.bytes;
    if (!sealed)
      throw new UnreadableFile(
        `A failed upload is kept for ${FAILED_UPLOAD_DAYS} days, and this one is gone. Send the file again.`,
      );
    const part = openBytes(sealed);
    read += part.length;
    yield part;
  }
}

/** Reads and stores as many files at a time as it can. */
export async function runIngest(run: JobRun): Promise<void> {
  const waiting = run.started.map((started) => ({
    ...started,
    request: openJson<IngestRequest>(started.job.request),
  }));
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
