import type { z } from 'zod';
import { hasScope, requireScope, type Principal } from '@/lib/access/rights/principal';
import { userRight, type Right } from '@/lib/access/rights/resolve-libraries';
import { readStandings } from '@/lib/access/rights/standings';
import { inLibraries } from '@/lib/platform/db/library-scope';
import { notFound } from '@/lib/platform/errors/problem';
import { isUuid } from '@/lib/platform/schemas/fields';
import { jobColumns, presentJob, type Job, type jobListQuery, type JobRow } from './job-schemas';
import type { Progress } from './queue';

/** With `manage` it goes by the user's own rights. Without, only consolidations in the resolved libraries show. */
export async function requireJobRights(principal: Principal): Promise<{ uid: string; right?: Right }[]> {
  if (hasScope(principal, 'manage'))
    return (await readStandings(principal.user.id)).map((standing) => ({
      uid: standing.uid,
      right: userRight(standing),
    }));
  requireScope(principal, 'write');
  return principal.verdicts.filter(({ uid }) => principal.libraries.includes(uid));
}

/** A job is visible to its submitter, and to its library's owners and managers. */
async function requireVisibleJobs<Row>(
  principal: Principal,
  rest: string,
  values: unknown[],
): Promise<Row[]> {
  const rights = (await requireJobRights(principal)).filter(({ right }) => right);
  const readable = rights.map(({ uid }) => uid);
  const managed = rights.filter(({ right }) => right === 'change').map(({ uid }) => uid);
  const text = `SELECT ${jobColumns('j')}, q.stage, q.processed, q.total FROM job j LEFT JOIN queued_job q ON q.job_id = j.id
    WHERE j.library_uid = ANY ($1) AND (j.submitter_id = $2 OR j.library_uid = ANY ($3)) AND ($4 OR j.kind = 'consolidate') AND ${rest}`;
  return inLibraries(readable, (query) =>
    query<Row>(text, [readable, principal.user.id, managed, hasScope(principal, 'manage'), ...values]),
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
