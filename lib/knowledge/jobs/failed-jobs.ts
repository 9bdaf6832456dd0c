import { z } from 'zod';
import { requireOwnersToList } from '@/lib/access/rights/ownership';
import { hasScope, type Principal } from '@/lib/access/rights/principal';
import { requirePublishingRights } from '@/lib/access/rights/publishing';
import { inLibraries } from '@/lib/platform/db/library-scope';
import type { Page } from '@/lib/platform/schemas/paging';
import { jobColumns, jobSchema, presentJob, type JobRow } from './job-schemas';

export const failedJobSchema = jobSchema.extend({
  library_name: z.string(),
  submitter: z.string(),
  may_retry: z.boolean().describe('Whether the caller may retry it and dismiss it.'),
});
export type FailedJob = z.infer<typeof failedJobSchema>;

const FAILED = `
  SELECT ${jobColumns('j')}, l.name AS library_name, u.username AS submitter, count(*) OVER ()::int AS total
  FROM job j JOIN library l ON l.uid = j.library_uid JOIN app_user u ON u.id = j.submitter_id
  WHERE j.status = 'failed' AND j.library_uid = ANY ($1) AND (j.submitter_id = $2 OR j.library_uid = ANY ($3))
    AND NOT EXISTS (SELECT FROM job later WHERE later.library_uid = j.library_uid AND later.source_key = j.source_key AND later.seq > j.seq)
  ORDER BY j.seq DESC LIMIT $4`;

/**
 * The newest failed jobs whose file has not been sent again since. A job names a file, which is content,
 * so `all` adds other people's only for a signed-in admin, who reads every library.
 */
export async function listFailedJobs(
  principal: Principal,
  all: boolean | undefined,
  limit: number,
): Promise<Page<FailedJob>> {
  requireOwnersToList(principal, all);
  const own = hasScope(principal, 'manage') ? await requirePublishingRights(principal) : undefined;
  const overseen = all && principal.signedIn ? principal.libraries : [];
  const readable = [...new Set([...(own?.libraries ?? []), ...overseen])];
  const managed = own?.libraries.filter((uid) => own.rightIn(uid) === 'change') ?? [];
  const rows = await inLibraries(readable, (query) =>
    query<JobRow & Pick<FailedJob, 'library_name' | 'submitter'> & { total: number }>(FAILED, [
      readable,
      principal.user.id,
      [...managed, ...overseen],
      limit,
    ]),
  );
  return {
    data: rows.map((row) => {
      const right = own?.rightIn(row.library_uid);
      return {
        ...presentJob(row),
        library_name: row.library_name,
        submitter: row.submitter,
        may_retry: right === 'change' || (right === 'add' && row.submitter_id === principal.user.id),
      };
    }),
    next_cursor: null,
    total: rows[0]?.total ?? 0,
  };
}
