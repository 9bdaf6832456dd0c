import { embedPatiently } from '@/lib/index/embedding/embed-patiently';
import type { Passage } from '@/lib/index/embedding/embedder';
import type { Model } from '@/lib/index/embedding/model';
import { addSigns, BLOCK_CHUNKS, openBlock, type Signs } from '@/lib/index/segments/sign-blocks';
import { openSegments } from '@/lib/index/segments/snapshot';
import { insertVectors, type ChunkVectors } from '@/lib/index/vectors/chunk-vectors';
import { packVectors, signsIn } from '@/lib/index/vectors/packed-vectors';
import { signBytesOf } from '@/lib/index/vectors/signs';
import type { Query } from '@/lib/platform/db/library-scope';

/** A turn ends after this long or this many chunks. It is all that a crash can lose. */
const TURN_MS = 1000;
const TURN_CHUNKS = 128;

interface Unembedded {
  libraryUid: string;
  segmentId: string;
  ids: number[];
}

// The smallest segment holds the newest writes, which should not wait for a large backlog.
const INCOMPLETE_BLOCK = `
  SELECT id, block, bytes, to_json(chunk_ids[block * ${BLOCK_CHUNKS} + 1 : (block + 1) * ${BLOCK_CHUNKS}]) AS ids FROM (
    SELECT s.id, s.chunk_ids, n.block, b.bytes FROM segment s
      CROSS JOIN generate_series(0, (s.chunk_count - 1) / ${BLOCK_CHUNKS}) n(block)
      LEFT JOIN sign_block b ON b.segment_id = s.id AND b.model_id = $2 AND b.block = n.block
    WHERE s.library_uid = $1 AND coalesce(b.chunk_count, 0) < least(${BLOCK_CHUNKS}, s.chunk_count - n.block * ${BLOCK_CHUNKS})
    ORDER BY s.chunk_count, s.id, n.block DESC LIMIT 1) found`;

/** Some of a library's chunks that have no signs from this model, newest first. */
export async function findUnembedded(
  query: Query,
  libraryUid: string,
  modelId: number,
): Promise<Unembedded | undefined> {
  const [row] = await query<{ id: string; block: number; bytes: Buffer | null; ids: number[] }>(
    INCOMPLETE_BLOCK,
    [libraryUid, modelId],
  );
  if (!row) return undefined;
  const embedded = new Set(row.bytes ? openBlock(row.bytes).places : []);
  const ids = row.ids.filter((_, index) => !embedded.has(row.block * BLOCK_CHUNKS + index));
  return { libraryUid, segmentId: row.id, ids: ids.slice(-TURN_CHUNKS).reverse() };
}

/** A merge may have moved the chunks while they were embedded. */
const SEGMENTS_NOW = `
  SELECT id FROM segment WHERE library_uid = $1 AND (id = $2 OR NOT EXISTS (SELECT FROM segment WHERE id = $2))`;

interface Turn {
  model: Model;
  /** Takes the library's lock on its index. It is called only once the model's slow work is done. */
  lockIndex(): void;
  stopping: AbortSignal;
}

/** Embeds as many as a turn allows, and stores their vectors. Gives false if none could be stored. */
export async function embedSome(
  query: Query,
  { libraryUid, segmentId, ids }: Unembedded,
  passages: ReadonlyMap<number, Passage>,
  { model, lockIndex, stopping }: Turn,
): Promise<boolean> {
  const waiting = [...passages];
  // A chunk that has been deleted, or that the model refuses, gets blank signs so that it is not tried again.
  const blank = [new Uint8Array(signBytesOf(model.centre.length))];
  const signs: Signs = new Map(ids.filter((id) => !passages.has(id)).map((id) => [id, blank]));
  const vectors: ChunkVectors[] = [];
  for (const until = Date.now() + TURN_MS; waiting.length > 0 && Date.now() < until;) {
    const batch = waiting.splice(0, model.batchSize);
    const embedded = await embedPatiently(
      model,
      batch.map(([, passage]) => passage),
      stopping,
    );
    for (const [index, [chunkId, passage]] of batch.entries()) {
      const windows = embedded[index] ?? [];
      if (windows.length === 0) signs.set(chunkId, blank);
      else vectors.push({ chunkId, modelId: model.id, packed: packVectors(passage, windows, model.centre) });
    }
  }

  lockIndex();
  const stored = await insertVectors(query, vectors);
  for (const { chunkId, packed } of vectors) if (stored.has(chunkId)) signs.set(chunkId, signsIn(packed));
  const listed = await query<{ id: string }>(SEGMENTS_NOW, [libraryUid, segmentId]);
  for (const segment of await openSegments(
    query,
    listed.map(({ id }) => id),
  ))
    await addSigns(query, { ...segment, libraryUid }, model.id, signs);
  return signs.size > 0;
}
