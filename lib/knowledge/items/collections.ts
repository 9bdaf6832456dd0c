import { v7 as uuidv7 } from 'uuid';
import type { Query } from '@/lib/platform/db/library-scope';
import { lookupKey, sealText } from '@/lib/platform/db/sealed-content';

export const collectionKey = (name: string): string => lookupKey('collection', name.trim().normalize('NFC'));

/** Gives the uid of the collection with this name, which then cannot be dropped before the transaction ends. */
export async function ensureCollection(query: Query, libraryUid: string, name: string): Promise<string> {
  const key = collectionKey(name);
  // It may be dropped between the two statements, when someone deletes its last item.
  while (true) {
    query.send(
      'INSERT INTO collection (uid, library_uid, name, name_key) VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING',
      [uuidv7(), libraryUid, sealText(name.trim()), key],
    );
    const [row] = await query<{ uid: string }>(
      'SELECT uid FROM collection WHERE library_uid = $1 AND name_key = $2 FOR KEY SHARE',
      [libraryUid, key],
    );
    if (row) return row.uid;
  }
}

/**
 * Drops those of the collections that hold nothing. Call it after `tallied`, where a library's writers take turns, so
 * that two who remove the last two items cannot each leave it to the other. One that an ingest has locked is about to be filled.
 */
export async function dropEmptyCollections(query: Query, uids: (string | null)[]): Promise<void> {
  if (!uids.some(Boolean)) return;
  const locked = await query<{ uid: string }>(
    'SELECT uid FROM collection WHERE uid = ANY ($1) FOR UPDATE SKIP LOCKED',
    [uids],
  );
  query.send(
    'DELETE FROM collection c WHERE uid = ANY ($1) AND NOT EXISTS (SELECT FROM item WHERE collection_uid = c.uid)',
    [locked.map(({ uid }) => uid)],
  );
}
