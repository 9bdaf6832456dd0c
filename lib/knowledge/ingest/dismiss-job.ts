import { libraryOwners } from '@/lib/access/audit/library-owners';
import { appendAudit } from '@/lib/access/audit/record-audit';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import { requireJob } from '@/lib/knowledge/jobs/list-jobs';
import { changeLibraries } from '@/lib/platform/db/library-scope';
import { Problem } from '@/lib/platform/errors/problem';
import { requireIngestTarget } from './ingest-target';

const DISMISS = `
  DELETE FROM job WHERE library_uid = $1 AND status = 'failed'
    AND (id = $2 OR (source_key = $3 AND seq < $4 AND (rereads IS NULL) = $7 AND ($5 OR submitter_id = $6))) RETURNING id`;

/** Deletes a failed job and its bytes. Earlier failures of the same file go too, or the next would take its place. */
export async function dismissJob(principal: Principal, id: string): Promise<void> {
  requireScope(principal, 'ingest');
  const job = await requireJob(principal, id);
  const { uid, mayReplaceAny } = await requireIngestTarget(principal, { library_uid: job.library_uid });
  await changeLibraries([uid], async (query) => {
    const values = [
      uid,
      job.id,
      job.source_key,
      job.seq,
      mayReplaceAny,
      principal.user.id,
      job.rereads === null,
    ];
    if (!(await query<{ id: string }>(DISMISS, values)).some((row) => row.id === job.id))
      throw new Problem('CONFLICT', 'Only a failed job can be dismissed.');
    const entry = {
      targetId: job.id,
      ownerId: job.submitter_id,
      readerIds: await libraryOwners(query, uid),
      details: { library_uid: uid },
    };
    await appendAudit(query, [[principal, { action: 'job_dismiss', outcome: 'deleted', ...entry }]]);
  });
}
