import { INDEX_VERSION } from '@/lib/index/terms/index-entry';
import { FIRST_VERSION } from '@/lib/index/segments/segment';
import { BRIEFLY } from '@/lib/platform/db/transaction';
import { isLockBusy } from '@/lib/platform/errors/database-faults';
import { inEveryLibrary } from './every-library';

const CALL_FOR_UPKEEP = `
  UPDATE library SET index_due_at = now() WHERE uid = ANY (ARRAY(
    SELECT uid FROM library WHERE (index_due_at <= now()) IS NOT TRUE AND uid IN (SELECT library_uid FROM segment WHERE version < ${INDEX_VERSION})
    FOR NO KEY UPDATE SKIP LOCKED))`;

const POSTINGS_ARE_SPARE = `
  SELECT WHERE pg_relation_size('posting') > 0 AND NOT EXISTS (SELECT FROM segment WHERE version = ${FIRST_VERSION})`;

/** Has whatever an earlier version indexed rebuilt, and frees the first version's table once nothing needs it. */
export async function findOutdatedIndex(): Promise<void> {
  await inEveryLibrary((client) => client.query(CALL_FOR_UPKEEP));
  await inEveryLibrary(async (client) => {
    if ((await client.query(POSTINGS_ARE_SPARE)).rowCount)
      await client.query(`SELECT ${BRIEFLY}; TRUNCATE posting`);
  }).catch((error: unknown) => {
    // A backup holds the table, so it is left for the next time.
    if (!isLockBusy(error)) throw error;
  });
}
