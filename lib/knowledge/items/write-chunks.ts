import type { Analysis } from '@/lib/index/entry/terms';
import {
  addSpare,
  CALL_FOR_EMBEDDING,
  insertVectors,
  noteSigns,
  passageKey,
  passageOf,
  SegmentWriter,
  signsIn,
  type SpareVectors,
} from '@/lib/index/entry/write';
import type { Query } from '@/lib/platform/db/library-scope';
import { openBytes, sealJson, sealText } from '@/lib/platform/db/sealed-content';
import { onlyRow } from '@/lib/platform/db/statements';
import type { Chunk } from '@/lib/reading/blocks/document';
import { readItemFacts } from './item-facts';

/** What a change adds to a library's counts and to its index. */
export interface Tally {
  items: number;
  chunks: number;
  index: SegmentWriter;
  /** A new chunk whose text is among these is embedded at once. Any other waits for the background. */
  vectors: SpareVectors;
}

const INSERT_CHUNKS = `
  WITH entry AS MATERIALIZED (
    SELECT nextval('chunk_id_seq') AS id, e.* FROM json_to_recordset($2) AS e(uid uuid, item_uid uuid, position int, text text, location text)
  ), stored AS (
    INSERT INTO chunk (id, uid, library_uid, item_uid, position, text, location)
    SELECT id, coalesce(uid, gen_random_uuid()), $1, item_uid, position, text, location FROM entry
  )
  SELECT id FROM entry`;

// Segments never change, so the index is told of a deletion, and drops the chunk when it next merges.
const DELETE_CHUNKS = `
  WITH gone AS (DELETE FROM chunk WHERE item_uid = $1 RETURNING library_uid, id),
    noted AS (INSERT INTO deleted_chunk (library_uid, chunk_id) SELECT library_uid, id FROM gone)
  SELECT count(*)::int AS chunks FROM gone`;

export interface PlacedEntry extends Chunk, Analysis {
  /** For a chunk that is only indexed anew, and whose links must go on working. */
  uid?: string;
  item_uid: string;
  /** Its document's. A memory's is empty. */
  title: string;
  position: number;
}

export function placeEntries(
  { uid, title }: { uid: string; title: string },
  entries: (Chunk & Analysis)[],
  firstPosition = 0,
): PlacedEntry[] {
  return entries.map((entry, index) => ({ ...entry, item_uid: uid, title, position: firstPosition + index }));
}

async function reuseVectors(
  query: Query,
  ids: number[],
  entries: PlacedEntry[],
  tally: Tally,
): Promise<void> {
  if (tally.vectors.size === 0) return;
  const vectors = entries.flatMap((entry, index) =>
    Array.from(tally.vectors.get(passageKey(passageOf(entry.title, entry))) ?? [], ([modelId, packed]) => ({
      chunkId: ids[index] as number,
      modelId,
      packed,
    })),
  );
  await insertVectors(query, vectors);
  for (const { chunkId, modelId, packed } of vectors)
    noteSigns(tally.index.signs, modelId, chunkId, signsIn(packed));
}

/** Their items must be stored first, as they will stay. */
export async function insertChunks(
  query: Query,
  libraryUid: string,
  entries: PlacedEntry[],
  tally: Tally,
): Promise<void> {
  const records = entries.map(({ uid, item_uid, position, text, location }) => ({
    uid,
    item_uid,
    position,
    text: sealText(text),
    location: Object.values(location).some(Boolean) ? sealJson(location) : null,
  }));
  const rows = await query<{ id: string }>(INSERT_CHUNKS, [libraryUid, JSON.stringify(records)]);
  const ids = rows.map(({ id }) => Number(id));
  await reuseVectors(query, ids, entries, tally);
  for (const [index, entry] of entries.entries())
    await tally.index.add(ids[index] as number, entry.item_uid, entry);
  tally.chunks += entries.length;
}

export async function deleteChunks(query: Query, itemUid: string, tally: Tally): Promise<void> {
  tally.chunks -= onlyRow(await query<{ chunks: number }>(DELETE_CHUNKS, [itemUid])).chunks;
}

/** Call it before an item's chunks are replaced, so that unchanged text is never embedded twice. */
export async function spareVectorsOf(query: Query, itemUid: string, spare: SpareVectors): Promise<void> {
  const rows = await query<{ model_id: number; bytes: Buffer }>(
    'SELECT v.model_id, v.bytes FROM chunk c JOIN chunk_vector v ON v.chunk_id = c.id WHERE c.item_uid = $1',
    [itemUid],
  );
  for (const { model_id, bytes } of rows) addSpare(spare, model_id, openBytes(bytes));
}

/** For an item that is about to get new chunks. Those whose text is unchanged keep their vectors. */
export async function retireChunks(query: Query, itemUid: string, tally: Tally): Promise<void> {
  await spareVectorsOf(query, itemUid, tally.vectors);
  await deleteChunks(query, itemUid, tally);
}

/**
 * Runs a change, indexes it, then updates its library's counts and calls for the index's upkeep and for embedding. That comes last,
 * since every writer queues on the library's row until the commit.
 */
export async function tallied<T>(
  query: Query,
  libraryUid: string,
  change: (tally: Tally) => Promise<T>,
): Promise<T> {
  const tally: Tally = {
    items: 0,
    chunks: 0,
    index: new SegmentWriter(query, libraryUid, (uids) => readItemFacts(query, uids)),
    vectors: new Map(),
  };
  const result = await change(tally);
  await tally.index.flush();
  query.send(
    `UPDATE library SET item_count = item_count + $2, chunk_count = chunk_count + $3, index_due_at = least(index_due_at, now())
     WHERE uid = $1`,
    [libraryUid, tally.items, tally.chunks],
  );
  query.send(CALL_FOR_EMBEDDING, [libraryUid]);
  return result;
}
