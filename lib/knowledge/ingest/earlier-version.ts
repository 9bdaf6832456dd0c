import { collectionKey } from '@/lib/knowledge/items/collections';
import { jobColumns, type JobRow } from '@/lib/knowledge/jobs/job-schemas';
import type { Query } from '@/lib/platform/db/library-scope';
import { lookupKey, openJson } from '@/lib/platform/db/sealed-content';
import { runtime } from '@/lib/platform/runtime/runtime';
import { READER_VERSION } from '@/lib/reading/files/reader-version';
import type { IngestRequest } from './ingest-schemas';

export const sourceKeyOf = (sourceRef: string): string => lookupKey('source', sourceRef);
export const syncKeyOf = (source: string): string => lookupKey('sync', source.normalize());

/**
 * The same bytes in a named encoding are another text, which is how a wrong detection is put right.
 * So are the same bytes to a better reader, or with other languages for OCR.
 */
export function contentKeyOf(sha256: string, encoding: string | undefined): string {
  const reading = [READER_VERSION, ...runtime().settings.ocrLanguages, encoding === 'utf-8' ? '' : encoding];
  return lookupKey('content', sha256 + reading.join());
}

interface EarlierRow extends JobRow {
  content_key: string | null;
  current_item: string | null;
  author_id: string | null;
  has_original: boolean;
}

/** What a library knows of one source_ref. */
export interface Earlier {
  itemUid: string | null;
  /** The last version that was sent. */
  job?: JobRow;
  request: Partial<IngestRequest>;
  contentKey: string | null;
  /** Who has the name: the item's author, or the sender of a file that waits to be read. */
  holderId: string | null;
  /** The last version is the item's, with its original if those are kept, or it waits to be read. */
  stands: boolean;
}

const FIND_EARLIER = `
  SELECT latest.*, i.author_id, i.uid AS current_item, i.original_job_id IS NOT NULL AS has_original
  FROM unnest($2::text[]) WITH ORDINALITY k(source_key, n)
    LEFT JOIN LATERAL (SELECT ${jobColumns('j')}, j.content_key FROM job j
      WHERE library_uid = $1 AND source_key = k.source_key AND rereads IS NULL ORDER BY seq DESC LIMIT 1) latest ON true
    LEFT JOIN LATERAL (SELECT uid, author_id, original_job_id FROM item WHERE library_uid = $1 AND source_key = k.source_key LIMIT 1) i ON true
  ORDER BY k.n`;

/** In the order of the keys. */
export async function findEarlier(
  query: Query,
  libraryUid: string,
  sourceKeys: string[],
): Promise<Earlier[]> {
  const { keepOriginals } = runtime().settings;
  return (await query<EarlierRow>(FIND_EARLIER, [libraryUid, sourceKeys])).map((row) => {
    const unfinished = row.status === 'pending' || row.status === 'processing';
    const stored = row.current_item !== null && row.item_uid === row.current_item;
    return {
      itemUid: row.current_item,
      job: row.id ? row : undefined,
      request: row.id ? openJson<Partial<IngestRequest>>(row.request) : {},
      contentKey: row.content_key,
      holderId: row.author_id ?? (unfinished ? row.submitter_id : null),
      stands: unfinished || (stored && (row.has_original || !keepOriginals)),
    };
  });
}

/** Whether naming this collection asks for something that the last version did not. */
export function namesOtherCollection({ request }: Earlier, collection: string | undefined): boolean {
  return collection !== undefined && collectionKey(collection) !== collectionKey(request.collection ?? '');
}
