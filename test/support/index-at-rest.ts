import { setTimeout as sleep } from 'node:timers/promises';
import { INDEX_VERSION } from '@/lib/index/terms/index-entry';
import { sql } from './postgres';
import { waitFor } from './server';

const BUSY = `SELECT FROM library l WHERE ($1::uuid[] IS NULL OR uid = ANY ($1))
  AND (index_due_at <= now() OR EXISTS (SELECT FROM segment WHERE library_uid = l.uid AND version < ${INDEX_VERSION})) LIMIT 1`;

/** Waits until no merge or rebuild is due, in these libraries or in any. */
export async function indexAtRest(superuserUrl: string, libraries?: string[], seconds = 600): Promise<void> {
  await waitFor(
    'the upkeep of the index',
    async () => (await sql(superuserUrl, BUSY, [libraries])).length === 0 || sleep(100, false),
    seconds,
  );
}
