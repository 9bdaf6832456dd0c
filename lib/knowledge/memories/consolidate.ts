import { requireAttribution } from '@/lib/access/attribution/attribution';
import type { CallNotes } from '@/lib/access/attribution/call-notes';
import { requireTool, rightIn, type Principal } from '@/lib/access/rights/principal';
import { removeItem } from '@/lib/knowledge/items/change-item';
import { lockForWriting } from '@/lib/knowledge/items/content-locks';
import { itemColumns, type ItemRow } from '@/lib/knowledge/items/item-schemas';
import { tallied } from '@/lib/knowledge/items/write-chunks';
import { insertJob } from '@/lib/knowledge/jobs/insert-job';
import { completeJobs, type JobRun } from '@/lib/knowledge/jobs/job-run';
import type { Job } from '@/lib/knowledge/jobs/job-schemas';
import { wakeWorker } from '@/lib/knowledge/jobs/wake';
import { changeLibraries, inLibraries, type Query } from '@/lib/platform/db/library-scope';
import { lookupKey, openJson } from '@/lib/platform/db/sealed-content';
import { isMissingParent } from '@/lib/platform/errors/database-faults';
import { notFound } from '@/lib/platform/errors/problem';
import { refuse } from '@/lib/platform/errors/refusal';
import { duplicateKey } from './duplicate-key';
import { presentMemory, type MemoryDetails } from './memory-schemas';
import { storeMemory } from './store-memory';

const SCAN_ROWS = 200;
const MERGED_AT_ONCE = 50;

export async function submitConsolidation(
  principal: Principal,
  call: CallNotes,
  libraryUid: string,
): Promise<Job> {
  requireTool(principal, 'update_memory');
  const right = rightIn(principal, libraryUid);
  if (!right) throw notFound('library');
  if (right !== 'change')
    throw refuse('role_too_low', {
      detail: "Consolidating changes everyone's memories, so it needs the manager role.",
    });
  requireAttribution(principal, call, 'memories');
  const job = await changeLibraries([libraryUid], async (query) => {
    lockForWriting(query, libraryUid, 'consolidate');
    return insertJob(query, { kind: 'consolidate', libraryUid, submitterId: principal.user.id, request: {} });
  }).catch((error: unknown) => {
    throw isMissingParent(error) ? notFound('library') : error;
  });
  wakeWorker();
  return job;
}

const keyOf = ({ details }: Pick<ItemRow, 'details'>): string =>
  lookupKey('duplicate', duplicateKey(openJson<MemoryDetails>(details).content));

/** Each group's uids, oldest first. */
async function findDuplicates(libraryUid: string): Promise<string[][]> {
  const groups = new Map<string, string[]>();
  const text = `SELECT uid, details FROM item WHERE library_uid = $1 AND kind = 'memory' AND ($2::uuid IS NULL OR uid > $2) ORDER BY uid LIMIT ${SCAN_ROWS}`;
  let after: string | undefined;
  do {
    const rows = await inLibraries([libraryUid], (query) => query<ItemRow>(text, [libraryUid, after]));
    for (const row of rows) {
      const key = keyOf(row);
      const group = groups.get(key) ?? [];
      group.push(row.uid);
      groups.set(key, group);
    }
    after = rows.at(-1)?.uid;
  } while (after);
  return [...groups.values()].filter((uids) => uids.length > 1);
}

async function mergeGroup(query: Query, libraryUid: string, uids: string[]): Promise<void> {
  lockForWriting(query, libraryUid, ...uids.map((uid) => `item:${uid}`));
  // Any of them may have been edited or forgotten since the scan.
  const [kept, ...others] = await query<ItemRow>(
    `SELECT ${itemColumns('i')} FROM item i WHERE uid = ANY ($1) ORDER BY uid`,
    [uids],
  );
  const duplicates = others.filter((other) => kept && keyOf(other) === keyOf(kept));
  if (!kept || duplicates.length === 0) return;

  const details = openJson<MemoryDetails>(kept.details);
  await tallied(query, libraryUid, async (tally) => {
    for (const duplicate of duplicates) {
      const { merged, boost, ...written } = presentMemory(duplicate);
      details.merged.push(written, ...merged);
      details.tags = [...new Set([...details.tags, ...written.tags])];
      details.boost = Math.max(details.boost, boost);
      await query('UPDATE item_alias SET item_uid = $2 WHERE item_uid = $1', [duplicate.uid, kept.uid]);
      await query('INSERT INTO item_alias (uid, item_uid, library_uid) VALUES ($1, $2, $3)', [
        duplicate.uid,
        kept.uid,
        libraryUid,
      ]);
      await removeItem(query, duplicate, tally);
    }
    await storeMemory(query, kept, details, tally);
  });
}

/** Each group commits by itself, and a second run finds only what the first left. */
export async function runConsolidation(run: JobRun): Promise<void> {
  const [{ job }] = run.started;
  const uid = job.library_uid;
  run.progress.stage = 'comparing';
  const groups = await findDuplicates(uid);
  for (const [processed, [oldest = '', ...rest]] of groups.entries()) {
    run.stopping.throwIfAborted();
    Object.assign(run.progress, { stage: 'merging', processed, total: groups.length });
    for (let at = 0; at < rest.length; at += MERGED_AT_ONCE)
      await changeLibraries([uid], (query) =>
        mergeGroup(query, uid, [oldest, ...rest.slice(at, at + MERGED_AT_ONCE)]),
      );
  }
  await changeLibraries([uid], (query) =>
    completeJobs(query, run, [{ id: job.id, item_uid: null, chunks_created: 0 }]),
  );
}
