import { requireAttribution } from '@/lib/access/attribution/attribution';
import type { CallNotes } from '@/lib/access/attribution/call-notes';
import type { Principal } from '@/lib/access/rights/principal';
import { READER_VERSION } from '@/lib/knowledge/extraction/messages';
import { lockForWriting } from '@/lib/knowledge/items/content-locks';
import { insertJob } from '@/lib/knowledge/jobs/insert-job';
import { jobColumns, presentJob, type Job, type JobRow } from '@/lib/knowledge/jobs/job-schemas';
import { wakeWorker } from '@/lib/knowledge/jobs/wake';
import { KIB } from '@/lib/platform/config/limits';
import { changeLibraries, type Query } from '@/lib/platform/db/library-scope';
import { lookupKey, sealBytes } from '@/lib/platform/db/sealed-content';
import { onlyRow } from '@/lib/platform/db/statements';
import { isMissingParent } from '@/lib/platform/errors/database-faults';
import { refuse } from '@/lib/platform/errors/refusal';
import { runtime } from '@/lib/platform/runtime/runtime';
import type { IngestFields, IngestRequest } from './ingest-schemas';
import { notRegistered, requireIngestTarget } from './ingest-target';
import type { Upload } from './upload';

export const NOT_THE_AUTHOR =
  'Someone else has an item with this source_ref, and only its author or a manager may replace it. Use another source_ref.';

const SMALL_BYTES = 64 * KIB;

type Earlier = Partial<JobRow> & {
  content_key: string | null;
  author_id: string | null;
  current_item: string | null;
};

async function findEarlier(query: Query, libraryUid: string, sourceKey: string): Promise<Earlier> {
  return onlyRow(
    await query<Earlier>(
      `SELECT latest.*, i.author_id, i.uid AS current_item FROM (SELECT) one
       LEFT JOIN (SELECT ${jobColumns('j')}, j.content_key FROM job j WHERE library_uid = $1 AND source_key = $2 ORDER BY seq DESC LIMIT 1) latest ON true
       LEFT JOIN item i ON i.library_uid = $1 AND i.source_key = $2`,
      [libraryUid, sourceKey],
    ),
  );
}

/** Resolves once the bytes are committed. `created` is false when they repeat the latest sent for their source. */
export async function submitIngest(
  principal: Principal,
  call: CallNotes,
  submission: IngestFields,
  upload: Upload,
): Promise<{ job: Job; created: boolean }> {
  const { uid, mayReplaceAny } = await requireIngestTarget(principal, submission);
  const { filename, collection, encoding } = submission;
  const sourceRef = submission.source_ref ?? filename ?? submission.title ?? upload.sha256();
  const request: IngestRequest = {
    source_ref: sourceRef,
    title: submission.title ?? filename ?? sourceRef,
    filename,
    collection,
    encoding,
    sizeBytes: upload.size,
    attribution: requireAttribution(principal, call, 'ingest'),
    actor: {
      requestId: principal.requestId,
      user: { id: principal.user.id, username: principal.user.username },
      credential: { kind: principal.credential.kind, id: principal.credential.id },
    },
    mayReplaceAny,
  };
  const sourceKey = lookupKey('source', sourceRef);
  // The same bytes in a named encoding are another text, which is how a wrong detection is put right.
  // So are the same bytes to a better reader, or with other languages for OCR.
  const reading = [
    READER_VERSION,
    ...runtime().settings.ocrLanguages,
    encoding === 'utf-8' ? '' : encoding,
  ].join();
  const contentKey = lookupKey('content', upload.sha256() + reading);
  const userId = principal.user.id;
  const small = upload.size <= SMALL_BYTES;

  const result = await changeLibraries([uid], async (query) => {
    lockForWriting(query, uid, `submit:${sourceKey}`);
    const earlier = await findEarlier(query, uid, sourceKey);
    const unfinished = earlier.status === 'pending' || earlier.status === 'processing';
    const holder = earlier.author_id ?? (unfinished ? earlier.submitter_id : null);
    if (!mayReplaceAny && holder && holder !== userId)
      throw refuse('role_too_low', { detail: NOT_THE_AUTHOR });
    const stands = unfinished || (earlier.current_item !== null && earlier.item_uid === earlier.current_item);
    if (earlier.content_key === contentKey && stands && (mayReplaceAny || earlier.submitter_id === userId))
      return { job: presentJob(earlier as JobRow), created: false };

    const parts = upload.parts();
    const { value: first } = await parts.next();
    const job = await insertJob(query, {
      kind: 'ingest',
      libraryUid: uid,
      submitterId: userId,
      request,
      sourceKey,
      contentKey,
      small,
      firstPart: first && sealBytes(first),
    });
    let position = 1;
    for await (const part of parts) {
      await query('INSERT INTO upload_part (job_id, position, library_uid, bytes) VALUES ($1, $2, $3, $4)', [
        job.job_id,
        position++,
        uid,
        sealBytes(part),
      ]);
    }
    return { job, created: true };
  }).catch((error: unknown) => {
    throw isMissingParent(error) ? notRegistered(submission) : error;
  });
  if (result.created) wakeWorker(small ? userId : undefined);
  return result;
}
