import type { Query } from '@/lib/platform/db/library-scope';

export interface ChunkRow {
  id: string;
  chunk_uid: string;
  item_uid: string;
  library_uid: string;
  kind: string;
  /** The text and the three fields after it are sealed. */
  text: string;
  location: string | null;
  title: string;
  source_ref: string;
}

const READ_CHUNKS = `
  SELECT found.* FROM unnest($1::bigint[]) wanted(id), LATERAL (
    SELECT c.id, c.uid AS chunk_uid, c.item_uid, c.library_uid, c.text, c.location, i.kind, i.title, i.source_ref
    FROM chunk c JOIN item i ON i.uid = c.item_uid WHERE c.id = wanted.id LIMIT 1) found`;

/** The index gives only ids, and their text is read here, under row-level security. A deleted chunk is left out. */
export async function readChunkRows(query: Query, ids: number[]): Promise<Map<number, ChunkRow>> {
  const rows = ids.length > 0 ? await query<ChunkRow>(READ_CHUNKS, [ids]) : [];
  return new Map(rows.map((row) => [Number(row.id), row]));
}
