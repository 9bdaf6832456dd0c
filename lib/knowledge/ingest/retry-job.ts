import { requireAttribution } from '@/lib/access/attribution/attribution';
import type { CallNotes } from '@/lib/access/attribution/call-notes';
import type { Principal } from '@/lib/access/rights/principal';
import { lockForWriting } from '@/lib/knowledge/items/content-locks';
import { jobColumns, presentJob, type Job, type JobRow } from '@/lib/knowledge/jobs/job-schemas';
import { requireJob } from '@/lib/knowledge/jobs/list-jobs';
import { wakeWorker } from '@/lib/knowledge/jobs/wake';
import { changeLibraries } from '@/lib/platform/db/library-scope';
import { openJson, sealJson } from '@/lib/platform/db/sealed-content';
import { Problem } from '@/lib/platform/errors/problem';
import { requireIngestTarget } from './ingest-target';

/** The job keeps its place in the order of acceptance, so a retry never replaces a later version. */
export async function retryJob(principal: Principal, call: CallNotes, id: string): Promise<Job> {
  const { library_uid, request: sealed } = await requireJob(principal, id);
  const { mayReplaceAny } = await requireIngestTarget(principal, { library_uid });
  // A right that its sender has lost since must not be used now.
  const request = mayReplaceAny ? sealed : sealJson({ ...openJson<object>(sealed), mayReplaceAny });
  requireAttribution(principal, call, 'ingest');
  const [row] = await changeLibraries([library_uid], async (query) => {
    lockForWriting(query, library_uid, `retry:${id}`);
    return query<JobRow>(
      `WITH retried AS (
         UPDATE job j SET status = 'pending', request = $2, error = NULL, retry_count = retry_count + 1, updated_at = now()
         WHERE id = $1 AND status = 'failed' AND (kind <> 'ingest' OR content_key IS NOT NULL) RETURNING ${jobColumns('j')}
       ), queued AS (INSERT INTO queued_job (job_id, library_uid, submitter_id) SELECT id, library_uid, submitter_id FROM retried)
       SELECT * FROM retried`,
      [id, request],
    );
  });
  if (!row)
    throw new Problem(
      'CONFLICT',
      'Only a failed job can be retried, and not once its document has been deleted.',
    );
  wakeWorker();
  return presentJob(row);
}
