import { requireAttribution } from '@/lib/access/attribution/attribution';
import type { CallNotes } from '@/lib/access/attribution/call-notes';
import type { Principal } from '@/lib/access/rights/principal';
import { lockForWriting } from '@/lib/knowledge/items/content-locks';
import { insertJob } from '@/lib/knowledge/jobs/insert-job';
import { presentJob, type Job } from '@/lib/knowledge/jobs/job-schemas';
import { wakeWorker } from '@/lib/knowledge/jobs/wake';
import { KIB } from '@/lib/platform/config/limits';
import { changeLibraries, type Query } from '@/lib/platform/db/library-scope';
import { sealBytes } from '@/lib/platform/db/sealed-content';
import { onlyRow } from '@/lib/platform/db/statements';
import { isMissingParent } from '@/lib/platform/errors/database-faults';
import { invalidField } from '@/lib/platform/errors/problem';
import { refuse } from '@/lib/platform/errors/refusal';
import { requireNoSecretInUpload } from './document-secrets';
import {
  contentKeyOf,
  findEarlier,
  namesOtherCollection,
  sourceKeyOf,
  syncKeyOf,
  type Earlier,
} from './earlier-version';
import type { IngestFields, IngestRequest } from './ingest-schemas';
import { notRegistered, requireIngestTarget } from './ingest-target';
import type { Upload } from './upload';

export const NOT_THE_AUTHOR =
  'Someone else has an item with this source_ref, and only its author or a manager may replace it. Use another source_ref.';

/** Jobs for files up to this size are run several at a time. */
export const SMALL_BYTES = 64 * KIB;
const MAX_COPIES = 100;

/** The second copy of "a/notes.md" is "a/notes (2).md". */
const numbered = (name: string, copy: number): string =>
  copy === 1 ? name : name.replace(/(?<=[^/\\])(\.[a-z\d]{1,8})?$|$/i, ` (${copy})$1`);

/** Whether the submission asks for nothing but what the last version did. */
function repeats(earlier: Earlier, contentKey: string, fields: IngestFields): boolean {
  const { sync } = earlier.request;
  if (earlier.contentKey !== contentKey) return false;
  // A sync must find its new version noted, or it would send the file every time.
  if (sync && sync.source === fields.sync_source && sync.version !== fields.sync_version) return false;
  // For a sender that gives neither field, the same bytes change nothing, whatever else it names.
  return !((fields.if_exists ?? fields.sync_source) && namesOtherCollection(earlier, fields.collection));
}

/** Locks the source_ref that the file will have, which only `keep_both` can make another than the one asked for. */
async function claimName(
  query: Query,
  libraryUid: string,
  sourceRef: string,
  contentKey: string,
  fields: IngestFields,
): Promise<{ copy: number; earlier: Earlier; repeated: boolean }> {
  for (let copy = 1; copy <= MAX_COPIES; copy++) {
    const sourceKey = sourceKeyOf(numbered(sourceRef, copy));
    lockForWriting(query, libraryUid, `submit:${sourceKey}`);
    const earlier = onlyRow(await findEarlier(query, libraryUid, [sourceKey]));
    const repeated = repeats(earlier, contentKey, fields);
    if (repeated || !earlier.holderId || (fields.if_exists ?? 'replace') === 'replace')
      return { copy, earlier, repeated };
    if (fields.if_exists === 'refuse')
      throw invalidField('source_ref', 'The library has another document with this name.', 'CONFLICT');
  }
  throw invalidField(
    'source_ref',
    `The library has ${MAX_COPIES} documents with this name. Give this one another.`,
    'CONFLICT',
  );
}

async function storeUpload(query: Query, job: Parameters<typeof insertJob>[1], upload: Upload): Promise<Job> {
  const parts = upload.parts();
  const { value: first } = await parts.next();
  const stored = await insertJob(query, { ...job, firstPart: first && sealBytes(first) });
  let position = 1;
  for await (const part of parts) {
    await query('INSERT INTO upload_part (job_id, position, library_uid, bytes) VALUES ($1, $2, $3, $4)', [
      stored.job_id,
      position++,
      job.libraryUid,
      sealBytes(part),
    ]);
  }
  return stored;
}

/** Resolves once the bytes are committed. `created` is false when they repeat the latest sent for their source. */
export async function submitIngest(
  principal: Principal,
  call: CallNotes,
  submission: IngestFields,
  upload: Upload,
): Promise<{ job: Job; created: boolean }> {
  const { uid, mayReplaceAny } = await requireIngestTarget(principal, submission);
  const { filename, collection, encoding, sync_source: source } = submission;
  const sha256 = upload.sha256();
  const sourceRef = submission.source_ref ?? filename ?? submission.title ?? sha256;
  const request: IngestRequest = {
    source_ref: sourceRef,
    title: submission.title ?? filename ?? sourceRef,
    filename,
    collection,
    encoding,
    sizeBytes: upload.size,
    sync: source ? { source, version: submission.sync_version, sha256 } : undefined,
    attribution: requireAttribution(principal, call, 'ingest'),
    actor: {
      requestId: principal.requestId,
      user: { id: principal.user.id, username: principal.user.username },
      credential: { kind: principal.credential.kind, id: principal.credential.id },
    },
    mayReplaceAny,
  };
  await requireNoSecretInUpload(principal, submission, upload);
  const contentKey = contentKeyOf(sha256, encoding);
  const userId = principal.user.id;
  const small = upload.size <= SMALL_BYTES;

  const result = await changeLibraries([uid], async (query) => {
    const { copy, earlier, repeated } = await claimName(query, uid, sourceRef, contentKey, submission);
    if (!mayReplaceAny && earlier.holderId && earlier.holderId !== userId)
      throw refuse('role_too_low', { detail: NOT_THE_AUTHOR });
    if (repeated && earlier.stands && earlier.job && (mayReplaceAny || earlier.job.submitter_id === userId))
      return { job: presentJob(earlier.job), created: false };

    const names = { source_ref: numbered(sourceRef, copy), title: numbered(request.title, copy) };
    const job = await storeUpload(
      query,
      {
        kind: 'ingest',
        libraryUid: uid,
        submitterId: userId,
        request: { ...request, ...names },
        sourceKey: sourceKeyOf(names.source_ref),
        contentKey,
        syncKey: source && syncKeyOf(source),
        small,
      },
      upload,
    );
    return { job, created: true };
  }).catch((error: unknown) => {
    throw isMissingParent(error) ? notRegistered(submission) : error;
  });
  if (result.created) wakeWorker(small ? userId : undefined);
  return result;
}
