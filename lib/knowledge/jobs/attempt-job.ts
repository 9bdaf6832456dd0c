import { ExtractorDied, ReaderFailed, type Extractor } from '@/lib/knowledge/reader-process/extractor';
import { LIMITS, MIB } from '@/lib/platform/config/limits';
import { isMissingParent, isOutage } from '@/lib/platform/errors/database-faults';
import { log, logFailure } from '@/lib/platform/runtime/log';
import { UnreadableFile } from '@/lib/reading/blocks/document';
import { failJob, FileWithSecret, LeaseLost, postponeJob, startJobs, type JobRun } from './job-run';
import type { Job } from './job-schemas';
import { renewLease, type Lease } from './queue';

export type JobHandlers = Partial<Record<Job['kind'], (run: JobRun) => Promise<void>>>;

const RENEW_MS = 500;
const MAX_FAULTS = 5;
const MAX_EXTRACTOR_DEATHS = 2;
/** A job that takes the whole server down with it must not do so for ever. */
const MAX_INTERRUPTIONS = 30;

const READER_FAILED =
  "The server failed while it read the file, which may well be sound. Give the job's id to the server's operator.";

function settleFailure(lease: Lease, error: unknown, stopping: AbortSignal): Promise<void> | undefined {
  const isMoot = error instanceof LeaseLost || isMissingParent(error);
  if (error instanceof ReaderFailed)
    log().error({ job_id: lease.job_ids[0], error: error.report }, 'a reader failed');
  else if (!(isMoot || error instanceof UnreadableFile || stopping.aborted))
    logFailure('job attempt failed', error, { job_id: lease.job_ids[0] });

  // It is not known whose fault it was, so none is blamed and each is tried alone.
  if (lease.job_ids.length > 1) return postponeJob(lease, 0, 0);
  if (isMoot) return undefined;
  if (error instanceof UnreadableFile) return failJob(lease, error.message, error instanceof FileWithSecret);
  if (stopping.aborted) return postponeJob(lease, 0, 0);
  if (error instanceof ReaderFailed) return failJob(lease, READER_FAILED);
  if (isOutage(error)) return postponeJob(lease, 1, 0);
  if (error instanceof ExtractorDied && lease.faults + 1 >= MAX_EXTRACTOR_DEATHS) {
    return failJob(
      lease,
      `Reading the file needs more than the limit of ${LIMITS.extractorMemoryBytes / MIB} MiB of memory. If it is large, split it into smaller files. Otherwise it may be damaged, so save it again.`,
    );
  }
  if (lease.faults + 1 < MAX_FAULTS) return postponeJob(lease, 2 ** lease.faults, 1);
  return failJob(
    lease,
    "The server failed on every attempt. Retry the job, or give its id to the server's operator.",
  );
}

/** Never rejects: if even the failure cannot be recorded, the lease runs out and the job is taken again. */
export async function attemptJob(
  lease: Lease,
  handlers: JobHandlers,
  extractor: Extractor,
  stopping: AbortSignal,
): Promise<void> {
  const progress = { stage: 'starting', processed: 0, total: 0 };
  let renewal: Promise<void> | undefined;
  const renewing = setInterval(
    () =>
      (renewal ??= renewLease(lease, progress)
        .catch((error: unknown) => logFailure('a lease was not renewed', error))
        .finally(() => (renewal = undefined))),
    RENEW_MS,
  );
  try {
    if (lease.faults >= MAX_INTERRUPTIONS) throw new Error('The job was interrupted too often.');
    const [first, ...rest] = await startJobs(lease);
    if (!first) return;
    const handler = handlers[first.job.kind];
    if (!handler) throw new Error('This version cannot run that kind of job.');
    await handler({ started: [first, ...rest], lease, extractor, progress, stopping });
  } catch (error) {
    // It may be in the middle of an answer, which the next job must not receive.
    if (!(error instanceof UnreadableFile)) extractor.stop();
    await settleFailure(lease, error, stopping)?.catch((failure: unknown) =>
      logFailure("a job's failure was not recorded", failure),
    );
  } finally {
    clearInterval(renewing);
  }
}
