import type { RankedChunk } from '@/lib/index/entry/query';
import type { Query } from '@/lib/platform/db/library-scope';
import type { Sought } from './preview';
import type { SearchHit, SearchResult } from './search-schemas';

interface ChunkRow {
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

export interface FoundChunk extends RankedChunk {
  row: ChunkRow;
  /** A chunk without it matched by keyword. */
  matchedBy?: SearchHit['matched_by'];
  /** Where the part that matched by meaning starts. */
  closestAt?: number;
}

export interface Found extends Omit<Sought, 'languages' | 'closestAt'> {
  mode: SearchResult['mode'];
  chunks: FoundChunk[];
  notes: string[];
}

const READ_CHUNKS = `
  SELECT found.* FROM unnest($1::bigint[]) wanted(id), LATERAL (
    SELECT c.id, c.uid AS chunk_uid, c.item_uid, c.library_uid, c.text, c.location, i.kind, i.title, i.source_ref
    FROM chunk c JOIN item i ON i.uid = c.item_uid WHERE c.id = wanted.id LIMIT 1) found`;

/** The index gives only numbers. All that a search shows is read here, under row-level security. */
export async function readChunks(query: Query, ranked: RankedChunk[]): Promise<FoundChunk[]> {
  if (ranked.length === 0) return [];
  const rows = await query<ChunkRow>(READ_CHUNKS, [ranked.map(({ id }) => id)]);
  const byId = new Map(rows.map((row) => [Number(row.id), row]));
  return ranked.flatMap((chunk) => {
    const row = byId.get(chunk.id);
    return row ? [{ ...chunk, row }] : [];
  });
}
