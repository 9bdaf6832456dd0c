import { setTimeout as sleep } from 'node:timers/promises';
import { INDEX_VERSION } from '@/lib/index/terms/index-entry';
import { lockForWriting } from '@/lib/knowledge/items/content-locks';
import { placeOf, readSegments, type Segment } from '@/lib/index/segments/segment';
import { openSegments } from '@/lib/index/segments/snapshot';
import { inLibraries, type Query } from '@/lib/platform/db/library-scope';
import { onReservedPool } from '@/lib/platform/db/reserved-pool';
import { onlyRow } from '@/lib/platform/db/statements';
import { log } from '@/lib/platform/runtime/log';
import { mergeSegments } from '@/lib/index/writing/merge-segments';
import { nextStep, PURGE_AFTER_SECONDS, type SegmentState, type Step } from '@/lib/index/writing/next-step';
import { Pace } from '@/lib/index/writing/pace';
import { rebuildSegment } from '@/lib/index/writing/rebuild-segment';
import { reportFailure } from './report-failure';

const PURGE_AFTER = `interval '${PURGE_AFTER_SECONDS} seconds'`;
/** Lets a stream of small writes gather, so that each does not cost a merge of its own. */
const ROUND_PAUSE_MS = 100;
const DUE_LIBRARIES = 'SELECT uid FROM library WHERE index_due_at <= now() ORDER BY index_due_at LIMIT 100';

const SURVEY = `
  SELECT (SELECT coalesce(json_agg(s), '[]') FROM (
      SELECT id, version, chunk_count AS chunks, page_bytes AS bytes FROM segment WHERE library_uid = $1) s) AS segments,
    (SELECT coalesce(json_agg(json_build_array(chunk_id, deleted_at <= now() - ${PURGE_AFTER})), '[]')
      FROM deleted_chunk WHERE library_uid = $1) AS deleted`;

interface Survey {
  segments: Omit<SegmentState, 'deleted' | 'overdue'>[];
  deleted: [id: number, overdue: boolean][];
}

async function survey(query: Query, libraryUid: string): Promise<SegmentState[]> {
  const { segments, deleted } = onlyRow(await query<Survey>(SURVEY, [libraryUid]));
  const opened = await openSegments(query, deleted.length > 0 ? segments.map(({ id }) => id) : []);
  return segments.map((state, index) => {
    const own = deleted.filter(([id]) => placeOf((opened[index] as Segment).chunkIds, id) >= 0);
    return { ...state, deleted: own.length, overdue: own.some(([, overdue]) => overdue) };
  });
}

/** Replaces segments with new ones in the caller's transaction, so a search sees either and a crash loses nothing. */
async function takeStep(query: Query, libraryUid: string, { kind, ids }: Step, pace: Pace): Promise<void> {
  const segments = [...(await readSegments(query, ids)).values()];
  const dropped =
    kind === 'merge'
      ? await mergeSegments(query, libraryUid, segments, pace)
      : await rebuildSegment(query, libraryUid, segments[0] as Segment, pace);
  query.send('DELETE FROM segment WHERE id = ANY ($1)', [ids]);
  query.send('DELETE FROM deleted_chunk WHERE library_uid = $1 AND chunk_id = ANY ($2)', [
    libraryUid,
    dropped,
  ]);
  // It goes to the back of the line, so that a large library does not hold up the others.
  query.send('UPDATE library SET index_due_at = clock_timestamp() WHERE uid = $1', [libraryUid]);
}

/** Leaves the library alone until its next write, or until its oldest deleted chunk must be purged. */
async function rest(query: Query, libraryUid: string): Promise<void> {
  // Writers mark the library's row as they commit, so with that row held none is missed.
  query.send('SELECT FROM library WHERE uid = $1 FOR NO KEY UPDATE', [libraryUid]);
  if (nextStep(await survey(query, libraryUid))) return;
  query.send(
    `UPDATE library SET index_due_at = (
       SELECT min(greatest(deleted_at + ${PURGE_AFTER}, now() + interval '5 seconds')) FROM deleted_chunk WHERE library_uid = $1)
     WHERE uid = $1`,
    [libraryUid],
  );
}

function logProgress(libraryUid: string, segments: SegmentState[], { kind, ids }: Step): void {
  if (kind !== 'rebuild') return;
  const left = segments.filter(({ id, version }) => version < INDEX_VERSION && !ids.includes(id));
  const chunksLeft = left.reduce((sum, { chunks }) => sum + chunks, 0);
  log().info({ library_uid: libraryUid, chunks_left: chunksLeft }, 're-indexed part of a library');
}

/** Gives false if another instance is at it, or it failed. */
async function tend(libraryUid: string, stopping: AbortSignal): Promise<boolean> {
  async function work(query: Query): Promise<void> {
    lockForWriting(query, libraryUid, 'index');
    const segments = await survey(query, libraryUid);
    const step = nextStep(segments);
    if (!step) return rest(query, libraryUid);
    await takeStep(query, libraryUid, step, new Pace(stopping));
    logProgress(libraryUid, segments, step);
  }
  try {
    await inLibraries([libraryUid], work, { fixedPlans: true });
    return true;
  } catch (error) {
    if (stopping.aborted || !reportFailure('upkeep of the index failed', libraryUid, error)) return false;
    await inLibraries([], (query) =>
      query(`UPDATE library SET index_due_at = now() + interval '1 minute' WHERE uid = $1`, [libraryUid]),
    );
    return false;
  }
}

/** Merges, purges and rebuilds the segments of the libraries that are due, one step for each in turn, until none is. */
export async function keepIndex(stopping: AbortSignal): Promise<void> {
  for (let worked = true; worked; await sleep(ROUND_PAUSE_MS)) {
    worked = false;
    // While the database is down there is nothing to do, and requests report that already.
    for (const { uid } of await onReservedPool<{ uid: string }>(DUE_LIBRARIES).catch(() => [])) {
      if (stopping.aborted) return;
      if (await tend(uid, stopping)) worked = true;
    }
  }
}
