import type { IndexEntry } from '@/lib/knowledge/indexing/index-entry';
import { SegmentWriter } from '@/lib/knowledge/segments/segment-writer';
import type { Query } from '@/lib/platform/db/library-scope';
import { sealJson, sealText } from '@/lib/platform/db/sealed-content';
import { onlyRow } from '@/lib/platform/db/statements';

/** What a change adds to a library's counts and to its index. */
export interface Tally {
  items: number;
  chunks: number;
  index: SegmentWriter;
}

const INSERT_CHUNKS = `
  WITH entry AS MATERIALIZED (
    SELECT nextval('chunk_id_seq') AS id, e.* FROM json_to_recordset($2) AS e(item_uid uuid, position int, text text, location text)
  ), stored AS (
    INSERT INTO chunk (id, library_uid, item_uid, position, text, location) SELECT id, $1, item_uid, position, text, location FROM entry
  )
  SELECT id FROM entry`;

// Segments never change, so the index is told of a deletion, and drops the chunk when it next merges.
const DELETE_CHUNKS = `
  WITH gone AS (DELETE FROM chunk WHERE item_uid = $1 RETURNING library_uid, id),
    noted AS (INSERT INTO deleted_chunk (library_uid, chunk_id) SELECT library_uid, id FROM gone)
  SELECT count(*)::int AS chunks FROM gone`;

export interface PlacedEntry extends IndexEntry {
  item_uid: string;
  position: number;
}

export function placeEntries(
  { uid }: { uid: string },
  entries: IndexEntry[],
  firstPosition = 0,
): PlacedEntry[] {
  return entries.map((entry, index) => ({ ...entry, item_uid: uid, position: firstPosition + index }));
}

/** Their items must be stored first, as they will stay. */
export async function insertChunks(
  query: Query,
  libraryUid: string,
  entries: PlacedEntry[],
  tally: Tally,
): Promise<void> {
  const records = entries.map(({ item_uid, position, text, location }) => ({
    item_uid,
    position,
    text: sealText(text),
    location: Object.values(location).some(Boolean) ? sealJson(location) : null,
  }));
  const rows = await query<{ id: string }>(INSERT_CHUNKS, [libraryUid, JSON.stringify(records)]);
  for (const [index, entry] of entries.entries())
    await tally.index.add(Number(rows[index]?.id), entry.item_uid, entry);
  tally.chunks += entries.length;
}

export async function deleteChunks(query: Query, itemUid: string, tally: Tally): Promise<void> {
  tally.chunks -= onlyRow(await query<{ chunks: number }>(DELETE_CHUNKS, [itemUid])).chunks;
}

/**
 * Runs a change, indexes it, then updates its library's counts and calls for the index's upkeep. That comes last,
 * since every writer queues on the library's row until the commit.
 */
export async function tallied<T>(
  query: Query,
  libraryUid: string,
  change: (tally: Tally) => Promise<T>,
): Promise<T> {
  const tally = { items: 0, chunks: 0, index: new SegmentWriter(query, libraryUid) };
  const result = await change(tally);
  await tally.index.flush();
  query.send(
    `UPDATE library SET item_count = item_count + $2, chunk_count = chunk_count + $3, index_due_at = least(index_due_at, now())
     WHERE uid = $1`,
    [libraryUid, tally.items, tally.chunks],
  );
  return result;
}
