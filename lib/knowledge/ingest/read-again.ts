import { z } from 'zod';
import { requireAttribution } from '@/lib/access/attribution/attribution';
import type { CallNotes } from '@/lib/access/attribution/call-notes';
import type { Principal } from '@/lib/access/rights/principal';
import { requirePublishingRights } from '@/lib/access/rights/publishing';
import { lockForWriting } from '@/lib/knowledge/items/content-locks';
import type { ItemRow } from '@/lib/knowledge/items/item-schemas';
import { noOriginal } from '@/lib/knowledge/items/originals';
import { jobColumns, presentJob, type Job, type JobRow } from '@/lib/knowledge/jobs/job-schemas';
import { wakeWorker } from '@/lib/knowledge/jobs/wake';
import { changeLibraries, inLibraries, type Query } from '@/lib/platform/db/library-scope';
import { onlyRow } from '@/lib/platform/db/statements';
import { notFound } from '@/lib/platform/errors/problem';
import { refuse } from '@/lib/platform/errors/refusal';
import { isUuid } from '@/lib/platform/schemas/fields';
import { requireIngestTarget } from './ingest-target';
import { SMALL_BYTES } from './submit-ingest';

export const readAgainSchema = z.object({
  queued: z.int().describe('How many documents will be read again.'),
  without_original: z.int().describe('How many cannot be, since they have no original.'),
});
export type ReadAgain = z.infer<typeof readAgainSchema>;

// An item is locked so that it cannot be deleted before the job, which holds its names, is there to be blanked.
const queueRereads = (items: string): string => `
  WITH wanted AS MATERIALIZED (
    SELECT uid, source_key, original_job_id, size_bytes FROM item WHERE library_uid = $1 AND kind = 'document' AND ${items} FOR KEY SHARE
  ), due AS MATERIALIZED (
    SELECT gen_random_uuid() AS id, w.*, original.* FROM wanted w,
      LATERAL (SELECT request, content_key FROM job WHERE id = w.original_job_id LIMIT 1) original
    WHERE (SELECT true FROM job WHERE library_uid = $1 AND source_key = w.source_key AND rereads = w.original_job_id
      AND submitter_id = $2 AND status IN ('pending', 'processing') LIMIT 1) IS NULL
  ), queued AS (
    INSERT INTO queued_job (job_id, library_uid, submitter_id, small) SELECT id, $1, $2, size_bytes <= ${SMALL_BYTES} FROM due
  ), made AS (
    INSERT INTO job (id, library_uid, submitter_id, kind, request, source_key, content_key, rereads)
    SELECT id, $1, $2, 'ingest', request, source_key, content_key, original_job_id FROM due
  )
  SELECT count(original_job_id)::int AS queued, (count(*) - count(original_job_id))::int AS without_original FROM wanted`;

async function queue(query: Query, libraryUid: string, text: string, values: unknown[]): Promise<ReadAgain> {
  lockForWriting(query, libraryUid, 'read-again');
  return onlyRow(await query<ReadAgain>(text, [libraryUid, ...values]));
}

/** Someone who may only add to the library has their own documents read. */
export async function readLibraryAgain(
  principal: Principal,
  call: CallNotes,
  id: string,
): Promise<ReadAgain> {
  const { uid, mayReplaceAny } = await requireIngestTarget(principal, { library_uid: id.toLowerCase() });
  requireAttribution(principal, call, 'ingest');
  const counts = await changeLibraries([uid], (query) =>
    queue(query, uid, queueRereads('($3 OR author_id = $2)'), [principal.user.id, mayReplaceAny]),
  );
  wakeWorker();
  return counts;
}

type Found = Pick<ItemRow, 'library_uid' | 'kind' | 'author_id' | 'source_key'>;

/** Asked twice, it gives the job that is already waiting. */
export async function readItemAgain(principal: Principal, call: CallNotes, uid: string): Promise<Job> {
  const { libraries, rightIn: rightOf } = await requirePublishingRights(principal);
  const userId = principal.user.id;
  const find =
    'SELECT library_uid, kind, author_id, source_key FROM item WHERE uid = $1 AND library_uid = ANY ($2)';
  const [item] = isUuid(uid)
    ? await inLibraries(libraries, (query) => query<Found>(find, [uid, libraries]))
    : [];
  if (!item) throw notFound('item');
  const right = rightOf(item.library_uid);
  if (right !== 'change' && !(right === 'add' && item.author_id === userId))
    throw refuse('role_too_low', {
      detail: 'Only its author or a manager of the library may have it read again.',
    });
  requireAttribution(principal, call, 'ingest');

  const job = await changeLibraries([item.library_uid], async (query) => {
    const counts = await queue(query, item.library_uid, queueRereads('uid = $3'), [userId, uid]);
    if (counts.without_original > 0 || item.kind === 'memory') throw noOriginal(item, 'CONFLICT');
    if (counts.queued === 0) throw notFound('item');
    return onlyRow(
      await query<JobRow>(
        `SELECT ${jobColumns('j')} FROM job j WHERE library_uid = $1 AND source_key = $2 AND submitter_id = $3 AND rereads IS NOT NULL
         ORDER BY seq DESC LIMIT 1`,
        [item.library_uid, item.source_key, userId],
      ),
    );
  });
  wakeWorker();
  return presentJob(job);
}
