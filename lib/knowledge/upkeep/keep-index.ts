import { setTimeout as sleep } from 'node:timers/promises';
import { INDEX_VERSION } from '@/lib/index/entry/terms';
import * as index from '@/lib/index/entry/upkeep';
import { lockForWriting } from '@/lib/knowledge/items/content-locks';
import { inLibraries, type Query } from '@/lib/platform/db/library-scope';
import { onReservedPool } from '@/lib/platform/db/reserved-pool';
import { log } from '@/lib/platform/runtime/log';
import { reportFailure } from './report-failure';
import { storedText } from './stored-text';

/** Lets a stream of small writes gather, so that each does not cost a merge of its own. */
const ROUND_PAUSE_MS = 100;
const DUE_LIBRARIES = 'SELECT uid FROM library WHERE index_due_at <= now() ORDER BY index_due_at LIMIT 100';

/** Leaves the library alone until its next write, or until its oldest deleted chunk must be purged. */
async function rest(query: Query, libraryUid: string): Promise<void> {
  // Writers mark the library's row as they commit, so with that row held none is missed.
  query.send('SELECT FROM library WHERE uid = $1 FOR NO KEY UPDATE', [libraryUid]);
  if (index.nextStep(await index.survey(query, libraryUid))) return;
  query.send(`UPDATE library SET index_due_at = ${index.NEXT_PURGE} WHERE uid = $1`, [libraryUid]);
}

function logProgress(libraryUid: string, segments: index.SegmentState[], { kind, ids }: index.Step): void {
  if (kind !== 'rebuild') return;
  const left = segments.filter(({ id, version }) => version < INDEX_VERSION && !ids.includes(id));
  const chunksLeft = left.reduce((sum, { chunks }) => sum + chunks, 0);
  log().info({ library_uid: libraryUid, chunks_left: chunksLeft }, 're-indexed part of a library');
}

/** Takes the step that `choose` picks for a library's index, in a transaction of its own. Gives false if it picked none. */
export function stepIndex(
  libraryUid: string,
  choose: typeof index.nextStep,
  stopping: AbortSignal,
): Promise<boolean> {
  async function work(query: Query): Promise<boolean> {
    lockForWriting(query, libraryUid, 'index');
    const segments = await index.survey(query, libraryUid);
    const step = choose(segments);
    if (!step) return rest(query, libraryUid).then(() => false);
    await index.takeStep(query, libraryUid, step, storedText(query), stopping);
    // It goes to the back of the line, so that a large library does not hold up the others.
    query.send('UPDATE library SET index_due_at = clock_timestamp() WHERE uid = $1', [libraryUid]);
    logProgress(libraryUid, segments, step);
    return true;
  }
  return inLibraries([libraryUid], work, { fixedPlans: true });
}

/** Gives false if another instance is at it, or it failed. */
async function tend(libraryUid: string, stopping: AbortSignal): Promise<boolean> {
  try {
    await stepIndex(libraryUid, index.nextStep, stopping);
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
    for (const { uid } of await onReservedPool<{ uid: string }>(DUE_LIBRARIES)) {
      if (stopping.aborted) return;
      if (await tend(uid, stopping)) worked = true;
    }
  }
}
