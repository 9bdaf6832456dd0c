import { randomUUID } from 'node:crypto';
import { onReservedPool } from '@/lib/platform/db/reserved-pool';
import { db } from '@/lib/platform/db/transaction';

/** A worker that dies stops renewing its lease, and the job is taken again when that runs out. */
const LEASE_SECONDS = 15;

/** The most small jobs that are taken together. */
export const MAX_GROUP = 32;

/** One job, or several small ones that one person sent to one library. */
export interface Lease {
  job_ids: string[];
  library_uid: string;
  submitter_id: string;
  lease_id: string;
  small: boolean;
  /** Earlier attempts that failed or were cut off. A job that has had one is taken alone. */
  faults: number;
}

export interface Progress {
  stage: string;
  processed: number;
  total: number;
}

// Losing a claim in a crash costs nothing, so its commit does not wait for the disk.
const CLAIM = `
  WITH oldest AS MATERIALIZED (
    SELECT job_id, library_uid, submitter_id, small AND faults = 0 AND lease_id IS NULL AS groups FROM queued_job
    WHERE run_at <= now() AND submitter_id <> ALL ($2::uuid[]) AND NOT (small AND submitter_id = ANY ($3::uuid[]))
    ORDER BY run_at LIMIT 1 FOR UPDATE SKIP LOCKED
  ), others AS MATERIALIZED (
    SELECT other.job_id FROM oldest o, LATERAL (
      SELECT job_id FROM queued_job
      WHERE run_at <= now() AND small AND faults = 0 AND lease_id IS NULL
        AND library_uid = o.library_uid AND submitter_id = o.submitter_id AND job_id <> o.job_id
      ORDER BY run_at LIMIT ${MAX_GROUP - 1} FOR UPDATE SKIP LOCKED) other
    WHERE o.groups
  )
  UPDATE queued_job SET lease_id = $1, run_at = now() + interval '${LEASE_SECONDS} seconds', faults = faults + (lease_id IS NOT NULL)::int
  WHERE job_id = ANY (ARRAY(SELECT job_id FROM oldest UNION ALL SELECT job_id FROM others))
  RETURNING job_id, library_uid, submitter_id, lease_id, small, faults, set_config('synchronous_commit', 'off', true)`;

/** Takes no job of the `busy` submitters, and no small one of the `gathering`. */
export async function claimJobs(busy: string[], gathering: string[]): Promise<Lease | undefined> {
  const rows = await onReservedPool<Omit<Lease, 'job_ids'> & { job_id: string }>(CLAIM, [
    randomUUID(),
    busy,
    gathering,
  ]);
  return rows[0] && { ...rows[0], job_ids: rows.map((row) => row.job_id) };
}

/** It uses the pool that long transactions cannot starve, or a busy instance would lose its leases. */
export async function renewLease(lease: Lease, { stage, processed, total }: Progress): Promise<void> {
  await onReservedPool(
    `UPDATE queued_job SET run_at = now() + interval '${LEASE_SECONDS} seconds', stage = $3, processed = $4, total = $5
     WHERE job_id = ANY (ARRAY(SELECT job_id FROM queued_job WHERE job_id = ANY ($1) AND lease_id = $2 FOR UPDATE SKIP LOCKED))`,
    [lease.job_ids, lease.lease_id, stage, processed, total],
  );
}

export function queueDepth(): Promise<number> {
  return db().queuedJob.count();
}
