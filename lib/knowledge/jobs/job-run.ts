import type { Extractor } from '@/lib/knowledge/reader-process/extractor';
import { changeLibraries, type Query } from '@/lib/platform/db/library-scope';
import { sealText } from '@/lib/platform/db/sealed-content';
import { UnreadableFile } from '@/lib/reading/blocks/document';
import { jobColumns, type JobRow } from './job-schemas';
import type { Lease, Progress } from './queue';

export interface StartedJob {
  job: JobRow;
  /** Sealed. It comes with the job, because most files have no second part. */
  firstPart: Buffer | null;
}

export interface JobRun {
  lease: Lease;
  /** In the order they were accepted. Only small ingests come several at a time. */
  started: [StartedJob, ...StartedJob[]];
  extractor: Extractor;
  /** The job updates this, and the worker publishes it. */
  progress: Progress;
  /** A job of many steps checks this between them. */
  stopping: AbortSignal;
}

/** Another worker has the job now, or its library is gone. */
export class LeaseLost extends Error {}

/** The file holds a secret, so it must not be kept for a retry. */
export class FileWithSecret extends UnreadableFile {}

/** Leaves out any job that has ended meanwhile. */
export async function startJobs(lease: Lease): Promise<StartedJob[]> {
  const rows = await changeLibraries([lease.library_uid], (query) =>
    query<JobRow & { first_part: Buffer | null }>(
      `UPDATE job j SET status = 'processing', updated_at = now() WHERE id = ANY ($1) AND status IN ('pending', 'processing')
       RETURNING ${jobColumns('j')}, (SELECT bytes FROM upload_part WHERE job_id = coalesce(j.rereads, j.id) AND position = 0) AS first_part,
         set_config('synchronous_commit', 'off', true)`,
      [lease.job_ids],
    ),
  );
  return rows
    .sort((a, b) => Number(a.seq) - Number(b.seq))
    .map((row) => ({ job: row, firstPart: row.first_part }));
}

/** Call this in the transaction that does the job's work. It fails without the lease, so the work commits only once. */
export async function completeJobs(
  query: Query,
  { lease }: JobRun,
  results: (Pick<JobRow, 'id' | 'item_uid' | 'chunks_created'> & Partial<Pick<JobRow, 'request'>>)[],
): Promise<void> {
  const done = await query(
    `WITH held AS (DELETE FROM queued_job WHERE job_id = ANY ($1) AND lease_id = $2 RETURNING job_id)
     UPDATE job SET status = 'completed', error = NULL, updated_at = now(),
       item_uid = ($3::uuid[])[array_position($1, id)], chunks_created = ($4::int[])[array_position($1, id)],
       request = coalesce(($5::text[])[array_position($1, id)], request)
     WHERE id = ANY (ARRAY(SELECT job_id FROM held)) RETURNING id`,
    [
      results.map(({ id }) => id),
      lease.lease_id,
      results.map((result) => result.item_uid),
      results.map((result) => result.chunks_created),
      results.map((result) => result.request ?? null),
    ],
  );
  if (done.length < results.length) throw new LeaseLost();
}

/** The uploaded bytes stay for a retry, until they are pruned, unless `discard` is set. */
export async function failJob(lease: Lease, reason: string, discard = false): Promise<void> {
  await changeLibraries([lease.library_uid], (query) =>
    query(
      `WITH held AS (DELETE FROM queued_job WHERE job_id = ANY ($1) AND lease_id = $2 RETURNING job_id),
         discarded AS (DELETE FROM upload_part WHERE $4 AND job_id = ANY (ARRAY(SELECT job_id FROM held)))
       UPDATE job SET status = 'failed', error = $3, updated_at = now() WHERE id = ANY (ARRAY(SELECT job_id FROM held))`,
      [lease.job_ids, lease.lease_id, sealText(reason), discard],
    ),
  );
}

/** Each is then taken alone. */
export async function postponeJob(lease: Lease, delaySeconds: number, faults: 0 | 1): Promise<void> {
  await changeLibraries([lease.library_uid], (query) =>
    query(
      `WITH held AS (
         UPDATE queued_job SET lease_id = NULL, run_at = now() + make_interval(secs => $3), faults = faults + $4, stage = 'queued', small = false
         WHERE job_id = ANY ($1) AND lease_id = $2 RETURNING job_id)
       UPDATE job SET status = 'pending', retry_count = retry_count + $4, updated_at = now() WHERE id = ANY (ARRAY(SELECT job_id FROM held))`,
      [lease.job_ids, lease.lease_id, delaySeconds, faults],
    ),
  );
}
