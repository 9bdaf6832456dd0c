import { v7 as uuidv7 } from 'uuid';
import { libraryOwners } from '@/lib/access/audit/library-owners';
import { appendAudit, type Actor, type AuditEntry } from '@/lib/access/audit/record-audit';
import { dropEmptyCollections, ensureCollection } from '@/lib/knowledge/items/collections';
import { lockForWriting } from '@/lib/knowledge/items/content-locks';
import type { ItemDetails } from '@/lib/knowledge/items/item-schemas';
import { endRereads } from '@/lib/knowledge/items/originals';
import {
  insertChunks,
  placeEntries,
  retireChunks,
  tallied,
  type Tally,
} from '@/lib/knowledge/items/write-chunks';
import { completeJobs, type JobRun } from '@/lib/knowledge/jobs/job-run';
import type { JobRow } from '@/lib/knowledge/jobs/job-schemas';
import type { Lease } from '@/lib/knowledge/jobs/queue';
import type { Extracted } from '@/lib/knowledge/reader-process/messages';
import { changeLibraries, type Query } from '@/lib/platform/db/library-scope';
import { openText, sealJson, sealText } from '@/lib/platform/db/sealed-content';
import { onlyRow } from '@/lib/platform/db/statements';
import { runtime } from '@/lib/platform/runtime/runtime';
import { UnreadableFile } from '@/lib/reading/blocks/document';
import { requireNoSecretInChunks } from './document-secrets';
import type { IngestRequest } from './ingest-schemas';
import { NOT_THE_AUTHOR } from './submit-ingest';

export interface ReadDocument {
  job: JobRow;
  request: IngestRequest;
  extracted: Extracted;
}

interface Present {
  uid: string | null;
  author_id: string | null;
  collection_uid: string | null;
  title: string | null;
  original_job_id: string | null;
  /** A version that was accepted later has already been stored, or another than the one that is read again. */
  superseded: boolean;
}

type Placed = ReadDocument & { uid: string; title: string; present: Present };

const FIND_PRESENT = `
  SELECT i.*, CASE WHEN k.rereads IS NOT NULL THEN k.rereads IS DISTINCT FROM i.original_job_id ELSE
    (SELECT true FROM job WHERE library_uid = $1 AND source_key = k.source_key AND seq > k.seq AND status = 'completed' AND rereads IS NULL LIMIT 1) IS NOT NULL
    END AS superseded
  FROM unnest($2::text[], $3::bigint[], $4::uuid[]) WITH ORDINALITY k(source_key, seq, rereads, n)
    LEFT JOIN LATERAL (SELECT uid, author_id, collection_uid, title, original_job_id FROM item WHERE library_uid = $1 AND source_key = k.source_key LIMIT 1) i ON true
  ORDER BY k.n`;

/** Replacing keeps the item's uid, its author and, unless another is named, its collection. */
const UPSERT_ITEMS = `
  INSERT INTO item (uid, library_uid, collection_uid, author_id, kind, title, source_ref, source_key, details, size_bytes, chunk_count, original_job_id, sync_key)
  SELECT uid, $1, collection_uid, $2, 'document', title, source_ref, source_key, details, size_bytes, chunk_count, original_job_id, sync_key
  FROM json_populate_recordset(NULL::item, $3)
  ON CONFLICT (library_uid, source_key) DO UPDATE SET collection_uid = coalesce(excluded.collection_uid, item.collection_uid),
    title = excluded.title, details = excluded.details, size_bytes = excluded.size_bytes, chunk_count = excluded.chunk_count,
    original_job_id = excluded.original_job_id, sync_key = excluded.sync_key, updated_at = now()`;

/** Reading a document again makes no new version of it. */
const UPDATE_READING = 'UPDATE item SET details = $2, chunk_count = $3 WHERE uid = $1';

async function writeItems(
  query: Query,
  { library_uid: libraryUid, submitter_id: authorId }: Lease,
  documents: Placed[],
  tally: Tally,
): Promise<void> {
  const collections = new Map<string | undefined, string>();
  const rows = [];
  for (const { uid, present, job, request, extracted } of documents) {
    const { collection, filename, attribution } = request;
    // Its chunks were indexed with the old title, so the job must start again.
    if (job.rereads && present.title && openText(present.title) !== request.title)
      throw new Error('The document was renamed while it was being read.');
    if (present.uid && !job.rereads && !request.mayReplaceAny && present.author_id !== authorId)
      throw new UnreadableFile(NOT_THE_AUTHOR);
    if (collection && !collections.has(collection))
      collections.set(collection, await ensureCollection(query, libraryUid, collection));
    if (present.uid) await retireChunks(query, uid, tally);
    else tally.items++;
    const details: ItemDetails = {
      filename,
      format: extracted.format,
      encoding: extracted.encoding,
      warnings: extracted.warnings,
      attribution,
    };
    if (job.rereads) query.send(UPDATE_READING, [uid, sealJson(details), extracted.chunkCount]);
    else
      rows.push({
        uid,
        collection_uid: collections.get(collection),
        title: sealText(request.title),
        source_ref: sealText(request.source_ref),
        source_key: job.source_key,
        details: sealJson(details),
        size_bytes: request.sizeBytes,
        chunk_count: extracted.chunkCount,
        original_job_id: runtime().settings.keepOriginals ? job.id : null,
        sync_key: job.sync_key,
      });
  }
  query.send(UPSERT_ITEMS, [libraryUid, authorId, JSON.stringify(rows)]);
}

/** Only the last document may have more chunks than came with it. */
async function writeChunks(
  query: Query,
  { lease, extractor, progress }: JobRun,
  documents: Placed[],
  tally: Tally,
): Promise<void> {
  const last = documents.at(-1);
  if (!last) return;
  const total = last.extracted.chunkCount;
  let entries = documents.flatMap((document) => placeEntries(document, document.extracted.entries));
  let stored = 0;
  let read = last.extracted.entries.length;
  while (entries.length > 0) {
    Object.assign(progress, { stage: 'indexing', processed: stored, total });
    // The extractor prepares the next batch while the database stores this one.
    const [next] = await Promise.all([
      read < total ? extractor.entries(read) : [],
      insertChunks(query, lease.library_uid, entries, tally),
    ]);
    await requireNoSecretInChunks(last.request, next);
    entries = placeEntries(last, next, read);
    stored = read;
    read += entries.length;
  }
}

async function senderOf(query: Query, { job, request }: ReadDocument): Promise<Actor> {
  if (request.actor) return request.actor;
  const user = onlyRow(
    await query<Actor['user']>('SELECT id, username FROM app_user WHERE id = $1', [job.submitter_id]),
  );
  return { requestId: job.id, user, credential: { kind: 'job', id: null } };
}

async function auditReplacements(query: Query, libraryUid: string, replaced: Placed[]): Promise<void> {
  if (replaced.length === 0) return;
  const readerIds = await libraryOwners(query, libraryUid);
  const changes: [Actor, AuditEntry<'item_replace'>][] = [];
  for (const document of replaced) {
    changes.push([
      await senderOf(query, document),
      {
        action: 'item_replace',
        outcome: 'replaced',
        targetId: document.uid,
        ownerId: document.present.author_id,
        readerIds,
        details: { library_uid: libraryUid, job_id: document.job.id },
      },
    ]);
  }
  await appendAudit(query, changes);
}

/** Deletes the bytes that are no document's original: those of versions that were replaced, or were never the newest. */
function dropSpentUploads(query: Query, documents: Placed[]): void {
  const spent = documents.flatMap(({ job, present }) => {
    if (job.rereads) return [];
    if (present.superseded) return [job.id];
    return [present.original_job_id, runtime().settings.keepOriginals ? null : job.id].filter(Boolean);
  });
  if (spent.length > 0) query.send('DELETE FROM upload_part WHERE job_id = ANY ($1)', [spent]);
}

/** One transaction swaps the versions and completes the jobs, so neither is ever seen half done. */
export async function storeDocuments(run: JobRun, documents: ReadDocument[]): Promise<void> {
  for (const { request, extracted } of documents) await requireNoSecretInChunks(request, extracted.entries);
  const libraryUid = run.lease.library_uid;
  const keys = documents.map(({ job }) => job.source_key);
  return changeLibraries([libraryUid], async (query) => {
    lockForWriting(query, libraryUid, ...keys.map((key) => `item:${key}`));
    const found = await query<Present>(FIND_PRESENT, [
      libraryUid,
      keys,
      documents.map(({ job }) => job.seq),
      documents.map(({ job }) => job.rereads),
    ]);
    const placed = found.map((present, index): Placed => ({
      ...(documents[index] as ReadDocument),
      title: (documents[index] as ReadDocument).request.title,
      present,
      uid: present.uid ?? uuidv7(),
    }));
    const newest = placed.filter(({ present }) => !present.superseded);

    await tallied(query, libraryUid, async (tally) => {
      await writeItems(query, run.lease, newest, tally);
      await writeChunks(query, run, newest, tally);
      await completeJobs(
        query,
        run,
        placed.map(({ job: { id }, uid, present, request, extracted: { chunkCount, warnings } }) =>
          present.superseded
            ? { id, item_uid: present.uid, chunks_created: 0 }
            : {
                id,
                item_uid: uid,
                chunks_created: chunkCount,
                ...((warnings.length > 0 || request.warnings) && {
                  request: sealJson({ ...request, warnings }),
                }),
              },
        ),
      );
    });
    const replaced = newest.filter(({ job, present }) => present.uid && !job.rereads);
    dropSpentUploads(query, placed);
    endRereads(
      query,
      libraryUid,
      replaced.map(({ job }) => job.source_key),
    );
    await dropEmptyCollections(
      query,
      replaced.map(({ present }) => present.collection_uid),
    );
    await auditReplacements(query, libraryUid, replaced);
  });
}
