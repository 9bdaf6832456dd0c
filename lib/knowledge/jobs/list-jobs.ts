import type { z } from 'zod';
import { hasScope, requireScope, type Principal } from '@/lib/access/rights/principal';
import { requirePublishingRights, resolvedRights, type Rights } from '@/lib/access/rights/publishing';
import { inLibraries } from '@/lib/platform/db/library-scope';
import { notFound } from '@/lib/platform/errors/problem';
import { isUuid } from '@/lib/platform/schemas/fields';
import { jobColumns, presentJob, type Job, type jobListQuery, type JobRow } from './job-schemas';
import type { Progress } from './queue';

/** Sending documents shows their jobs, and writing memories shows consolidations. */
async function requireJobRights(principal: Principal): Promise<Rights & { kinds: Job['kind'][] }> {
  requireScope(principal, 'ingest', 'write');
  if (!hasScope(principal, 'ingest')) return { ...resolvedRights(principal), kinds: ['consolidate'] };
  const consolidates = hasScope(principal, 'manage') || hasScope(principal, 'write');
  return {
    ...(await requirePublishingRights(principal)),
    kinds: consolidates ? ['ingest', 'consolidate'] : ['ingest'],
  };
}

/** A job is visible to its submitter, and to its library's owners and managers. */
async function requireVisibleJobs<Row>(
  principal: Principal,
  rest: string,
  values: unknown[],
): Promise<Row[]> {
  const rights = await requireJobRights(principal);
  const readable = rights.libraries;
  const managed = readable.filter((uid) => rights.rightIn(uid) === 'change');
  const text = `SELECT ${jobColumns('j')}, q.stage, q.processed, q.total FROM job j LEFT JOIN queued_job q ON q.job_id = j.id
    WHERE j.library_uid = ANY ($1) AND (j.submitter_id = $2 OR j.library_uid = ANY ($3)) AND j.kind = ANY ($4) AND ${rest}`;
  return inLibraries(readable, (query) =>
    query<Row>(text, [readable, principal.user.id, managed, rights.kinds, ...values]),
  );
}

/** The progress is null once the job has left the queue. */
export async function requireJob(
  principal: Principal,
  id: string,
): Promise<JobRow & (Progress | { stage: null })> {
  const [row] = isUuid(id) ? await requireVisibleJobs<JobRow & Progress>(principal, 'j.id = $5', [id]) : [];
  if (!row) throw notFound('job');
  return row;
}

export async function getJob(principal: Principal, id: string): Promise<Job> {
  return presentJob(await requireJob(principal, id));
}

export async function listJobs(
  principal: Principal,
  { library_uid: uid, status, limit }: z.infer<typeof jobListQuery>,
): Promise<Job[]> {
  if (uid && !isUuid(uid)) return [];
  const filter =
    '($5::uuid IS NULL OR j.library_uid = $5) AND ($6::text IS NULL OR j.status = $6) ORDER BY j.seq DESC LIMIT $7';
  return (await requireVisibleJobs<JobRow>(principal, filter, [uid, status, limit])).map(presentJob);
}
