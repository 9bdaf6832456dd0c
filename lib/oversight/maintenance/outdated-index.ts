import { setTimeout as sleep } from 'node:timers/promises';
import { INDEX_VERSION, OLDEST_READABLE_VERSION } from '@/lib/index/entry/terms';
import type { SegmentState, Step } from '@/lib/index/entry/upkeep';
import { stepIndex } from '@/lib/knowledge/upkeep/keep-index';
import { isLockBusy } from '@/lib/platform/errors/database-faults';
import { logFailure } from '@/lib/platform/runtime/log';
import { inEveryLibrary } from './every-library';

const CALL_FOR_UPKEEP = `
  UPDATE library SET index_due_at = now() WHERE uid = ANY (ARRAY(
    SELECT uid FROM library WHERE (index_due_at <= now()) IS NOT TRUE AND uid IN (SELECT library_uid FROM segment WHERE version < ${INDEX_VERSION})
    FOR NO KEY UPDATE SKIP LOCKED))`;

const UNREADABLE = `SELECT DISTINCT library_uid AS uid FROM segment WHERE version < ${OLDEST_READABLE_VERSION}`;

/** Has whatever an earlier version indexed rebuilt in the background. */
export async function findOutdatedIndex(): Promise<void> {
  await inEveryLibrary((client) => client.query(CALL_FOR_UPKEEP));
}

function rebuildOneUnreadable(segments: SegmentState[]): Step | undefined {
  const unreadable = segments.find(({ version }) => version < OLDEST_READABLE_VERSION);
  return unreadable && { kind: 'rebuild', ids: [unreadable.id] };
}

/** Runs before the server listens, since a search would miss these chunks. A start that is cut short loses one segment's work. */
export async function rebuildUnreadableIndex(stopping: AbortSignal): Promise<void> {
  const { rows } = await inEveryLibrary((client) => client.query<{ uid: string }>(UNREADABLE));
  if (rows.length > 0) console.error('Rebuilding the search index from the stored text. This is done once.');
  for (const { uid } of rows)
    for (let more = true; more && !stopping.aborted;)
      more = await stepIndex(uid, rebuildOneUnreadable, stopping).catch((error: unknown) => {
        // Another instance that is starting has this library's turn.
        if (stopping.aborted || isLockBusy(error)) return sleep(200, true);
        // One library's fault must not keep the server from starting. Upkeep tries it again.
        logFailure('the index could not be rebuilt', error, { library_uid: uid });
        return false;
      });
}
