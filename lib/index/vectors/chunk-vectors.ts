import type { Passage } from '@/lib/index/embedding/embedder';
import type { ChunkText } from '@/lib/index/terms/index-entry';
import type { Query } from '@/lib/platform/db/library-scope';
import { openBytes, sealBytes } from '@/lib/platform/db/sealed-content';
import { keyIn } from './packed-vectors';

const MAX_LEAD_CHARS = 200;

export interface ChunkVectors {
  chunkId: number;
  modelId: number;
  packed: Buffer;
}

/** Vectors that a write already has for text that it may store: by the passage's key, and then by model. */
export type SpareVectors = Map<string, Map<number, Buffer>>;

/** `title` is a document's, or empty for a memory. */
export function passageOf(title: string, { text, location }: ChunkText): Passage {
  const lead = [title, location.heading, location.sheet].filter(Boolean).join('\n');
  return { lead: lead && `${lead.slice(0, MAX_LEAD_CHARS).toWellFormed()}\n`, text };
}

export function addSpare(spare: SpareVectors, modelId: number, packed: Buffer): void {
  const key = keyIn(packed);
  spare.set(key, (spare.get(key) ?? new Map<number, Buffer>()).set(modelId, packed));
}

// A chunk that another transaction is deleting is skipped, since that may take minutes to commit.
const INSERT_VECTORS = `
  INSERT INTO chunk_vector (chunk_id, model_id, library_uid, bytes)
  SELECT c.id, v.model_id, c.library_uid, v.bytes FROM unnest($1::bigint[], $2::int[], $3::bytea[]) v(chunk_id, model_id, bytes),
    LATERAL (SELECT id, library_uid FROM chunk WHERE id = v.chunk_id FOR KEY SHARE SKIP LOCKED) c
  ON CONFLICT (chunk_id, model_id) DO UPDATE SET bytes = excluded.bytes RETURNING chunk_id`;

/** Gives the ids of the chunks whose vectors it stored. */
export async function insertVectors(query: Query, vectors: ChunkVectors[]): Promise<Set<number>> {
  if (vectors.length === 0) return new Set();
  const rows = await query<{ chunk_id: string }>(INSERT_VECTORS, [
    vectors.map(({ chunkId }) => chunkId),
    vectors.map(({ modelId }) => modelId),
    vectors.map(({ packed }) => sealBytes(packed)),
  ]);
  return new Set(rows.map((row) => Number(row.chunk_id)));
}

// One value for all, each led by its length, since hundreds of rows take longer to read than to score.
const READ_VECTORS = `
  SELECT encode(string_agg(int4send(coalesce(length(bytes), 0)) || coalesce(bytes, ''), '' ORDER BY n), 'base64') AS found
  FROM unnest($1::bigint[]) WITH ORDINALITY wanted(id, n)
    LEFT JOIN LATERAL (SELECT bytes FROM chunk_vector WHERE chunk_id = wanted.id AND model_id = $2 LIMIT 1) v ON true`;

/** In the order of the ids. A chunk that has not been embedded has none. */
export async function readVectors(
  query: Query,
  modelId: number,
  ids: number[],
): Promise<(Buffer | undefined)[]> {
  if (ids.length === 0) return [];
  const [row] = await query<{ found: string }>(READ_VECTORS, [`{${ids.join()}}`, modelId]);
  const found = Buffer.from(row?.found ?? '', 'base64');
  let end = 0;
  return ids.map(() => {
    const start = end + 4;
    end = start + found.readInt32BE(end);
    return end > start ? openBytes(found.subarray(start, end)) : undefined;
  });
}

/** Has every model look at a library for chunks that it has not embedded. The caller holds the library's row. */
export const CALL_FOR_EMBEDDING = `
  INSERT INTO embedding_due (library_uid, model_id) SELECT $1::uuid, id FROM embedding_model m
  WHERE NOT EXISTS (SELECT FROM embedding_due WHERE library_uid = $1::uuid AND model_id = m.id)
  FOR KEY SHARE SKIP LOCKED ON CONFLICT DO NOTHING`;
