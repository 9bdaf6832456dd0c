import { placeOf, readSegments, type Segment } from '@/lib/index/segments/segment';
import { openSegments } from '@/lib/index/segments/snapshot';
import type { Query } from '@/lib/platform/db/library-scope';
import { onlyRow } from '@/lib/platform/db/statements';
import { mergeSegments } from './merge-segments';
import { PURGE_AFTER_SECONDS, type SegmentState, type Step } from './next-step';
import { Pace } from './pace';
import { rebuildSegment, type StoredText } from './rebuild-segment';

const PURGE_AFTER = `interval '${PURGE_AFTER_SECONDS} seconds'`;

/** When the index of the library $1 must next drop a deleted chunk. It is null if there is none. */
export const NEXT_PURGE = `(
  SELECT min(greatest(deleted_at + ${PURGE_AFTER}, now() + interval '5 seconds')) FROM deleted_chunk WHERE library_uid = $1)`;

const SURVEY = `
  SELECT (SELECT coalesce(json_agg(s), '[]') FROM (
      SELECT id, version, chunk_count AS chunks, page_bytes AS bytes FROM segment WHERE library_uid = $1) s) AS segments,
    (SELECT coalesce(json_agg(json_build_array(chunk_id, deleted_at <= now() - ${PURGE_AFTER})), '[]')
      FROM deleted_chunk WHERE library_uid = $1) AS deleted`;

interface Survey {
  segments: Omit<SegmentState, 'deleted' | 'overdue'>[];
  deleted: [id: number, overdue: boolean][];
}

export async function survey(query: Query, libraryUid: string): Promise<SegmentState[]> {
  const { segments, deleted } = onlyRow(await query<Survey>(SURVEY, [libraryUid]));
  const opened = await openSegments(query, deleted.length > 0 ? segments.map(({ id }) => id) : []);
  return segments.map((state, index) => {
    const own = deleted.filter(([id]) => placeOf((opened[index] as Segment).chunkIds, id) >= 0);
    return { ...state, deleted: own.length, overdue: own.some(([, overdue]) => overdue) };
  });
}

/** Replaces segments with new ones in the caller's transaction, so a search sees either and a crash loses nothing. */
export async function takeStep(
  query: Query,
  libraryUid: string,
  { kind, ids }: Step,
  stored: StoredText,
  stopping: AbortSignal,
): Promise<void> {
  const segments = [...(await readSegments(query, ids)).values()];
  const pace = new Pace(stopping);
  const dropped =
    kind === 'merge'
      ? await mergeSegments(query, libraryUid, segments, pace)
      : await rebuildSegment(query, libraryUid, segments[0] as Segment, stored, pace);
  query.send('DELETE FROM segment WHERE id = ANY ($1)', [ids]);
  const forget = 'DELETE FROM deleted_chunk WHERE library_uid = $1 AND chunk_id = ANY ($2)';
  query.send(forget, [libraryUid, dropped]);
}
