import type { Query } from '@/lib/platform/db/library-scope';
import {
  BRIEFLY,
  lockName,
  lockNameOrRetry,
  PATIENTLY,
  type Transaction,
} from '@/lib/platform/db/transaction';

// Writers share a library's lock and then take one item's, always in that order. Deleting or merging the library
// takes its lock alone, so it waits for writes in progress and none can start until it is done.

const libraryLock = (uid: string): string => `library:${uid.toLowerCase()}`;

function lock(query: Query, timeout: string, libraryUid: string, names: string[]): void {
  query.send(
    `SELECT ${timeout}, pg_advisory_xact_lock_shared(hashtextextended($1, 0)), pg_advisory_xact_lock(hashtextextended(name, 0)), ${PATIENTLY}
     FROM unnest($2::text[]) name`,
    [libraryLock(libraryUid), names.toSorted().map((name) => `${libraryUid}:${name}`)],
  );
}

/** The transaction's next statement runs once the locks are held. */
export function lockForWriting(query: Query, libraryUid: string, ...names: string[]): void {
  lock(query, BRIEFLY, libraryUid, names);
}

/** As `lockForWriting`, for a transaction whose work so far would be costly to do again. */
export function waitForWriting(query: Query, libraryUid: string, name: string): void {
  lock(query, `set_config('lock_timeout', '10s', true)`, libraryUid, [name]);
}

export async function lockWholeLibraries(tx: Transaction, uids: readonly string[]): Promise<void> {
  for (const uid of uids.toSorted()) {
    // One at a time stays in the lock's queue, so that a stream of writers cannot keep it out.
    await lockNameOrRetry(tx, `next:${libraryLock(uid)}`);
    await lockName(tx, libraryLock(uid));
  }
}
