import type { IndexEntry } from '@/lib/knowledge/indexing/index-entry';
import type { Query } from '@/lib/platform/db/library-scope';
import { sealJson, sealText } from '@/lib/platform/db/sealed-content';
import { onlyRow } from '@/lib/platform/db/statements';

/** What a change adds to a library's counts, which ranking relies on. */
export interface Tally {
  items: number;
  chunks: number;
  terms: number;
}

const INSERT_CHUNKS = `
  WITH entry AS MATERIALIZED (
    SELECT nextval('chunk_id_seq') AS id, e.*
    FROM json_to_recordset($2) AS e(item_uid uuid, boost smallint, position int, text text, location text, length int, terms bigint[], frequencies smallint[])
  ), stored AS (
    INSERT INTO chunk (id, library_uid, item_uid, position, text, location, length, boost)
    SELECT id, $1, item_uid, position, text, location, length, boost FROM entry
  )
  INSERT INTO posting (library_uid, term, chunk_id, frequency, length)
  SELECT $1, p.term, e.id, p.frequency, e.length FROM entry e, unnest(e.terms, e.frequencies) p(term, frequency)`;

export interface PlacedEntry extends IndexEntry {
  item_uid: string;
  position: number;
  boost: number;
}

export function placeEntries(
  { uid, boost = 0 }: { uid: string; boost?: number },
  entries: IndexEntry[],
  firstPosition = 0,
): PlacedEntry[] {
  return entries.map((entry, index) => ({ ...entry, item_uid: uid, position: firstPosition + index, boost }));
}

export async function insertChunks(
  query: Query,
  libraryUid: string,
  entries: PlacedEntry[],
  tally: Tally,
): Promise<void> {
  const records = entries.map(({ text, location, ...entry }) => ({
    ...entry,
    text: sealText(text),
    location: Object.values(location).some(Boolean) ? sealJson(location) : null,
  }));
  await query(INSERT_CHUNKS, [libraryUid, JSON.stringify(records)]);
  tally.chunks += entries.length;
  tally.terms += entries.reduce((sum, { length }) => sum + length, 0);
}

export async function deleteChunks(query: Query, itemUid: string, tally: Tally): Promise<void> {
  const gone = onlyRow(
    await query<{ chunks: number; terms: string }>(
      `WITH gone AS (DELETE FROM chunk WHERE item_uid = $1 RETURNING length)
       SELECT count(*)::int AS chunks, coalesce(sum(length), 0) AS terms FROM gone`,
      [itemUid],
    ),
  );
  tally.chunks -= gone.chunks;
  tally.terms -= Number(gone.terms);
}

/** Runs a change, then updates its library's counts. That comes last, since every writer queues on the library's row until the commit. */
export async function tallied<T>(
  query: Query,
  libraryUid: string,
  change: (tally: Tally) => Promise<T>,
): Promise<T> {
  const tally = { items: 0, chunks: 0, terms: 0 };
  const result = await change(tally);
  query.send(
    'UPDATE library SET item_count = item_count + $2, chunk_count = chunk_count + $3, term_count = term_count + $4 WHERE uid = $1',
    [libraryUid, tally.items, tally.chunks, tally.terms],
  );
  return result;
}
