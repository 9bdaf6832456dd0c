import { embedPatiently } from '@/lib/index/embedding/embed-patiently';
import type { Passage } from '@/lib/index/embedding/embedder';
import type { Model } from '@/lib/index/embedding/model';
import { waitForWriting } from '@/lib/knowledge/items/content-locks';
import { presentLocation } from '@/lib/knowledge/items/item-schemas';
import { addSigns, BLOCK_CHUNKS, openBlock, type Signs } from '@/lib/index/segments/sign-blocks';
import { openSegments } from '@/lib/index/segments/snapshot';
import { insertVectors, passageOf, type ChunkVectors } from '@/lib/index/vectors/chunk-vectors';
import { packVectors, signsIn } from '@/lib/index/vectors/packed-vectors';
import { signBytesOf } from '@/lib/index/vectors/signs';
import type { Query } from '@/lib/platform/db/library-scope';
import { openText } from '@/lib/platform/db/sealed-content';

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

interface PassageRow {
  id: string;
  text: string;
  location: string | null;
  title: string | null;
}

const READ_PASSAGES = `
  SELECT found.* FROM unnest($1::bigint[]) wanted(id), LATERAL (
    SELECT c.id, c.text, c.location, CASE WHEN i.kind = 'document' THEN i.title END AS title
    FROM chunk c JOIN item i ON i.uid = c.item_uid WHERE c.id = wanted.id LIMIT 1) found`;

const passageIn = ({ title, text, location }: PassageRow): Passage =>
  passageOf(title ? openText(title) : '', { text: openText(text), location: presentLocation(location) });

/** A merge may have moved the chunks while they were embedded. */
const SEGMENTS_NOW = `
  SELECT id FROM segment WHERE library_uid = $1 AND (id = $2 OR NOT EXISTS (SELECT FROM segment WHERE id = $2))`;

/** Embeds as many as a turn allows, and stores their vectors. Gives false if none could be stored. */
export async function embedSome(
  query: Query,
  { libraryUid, segmentId, ids }: Unembedded,
  model: Model,
  stopping: AbortSignal,
): Promise<boolean> {
  const rows = await query<PassageRow>(READ_PASSAGES, [ids]);
  const present = new Set(rows.map(({ id }) => Number(id)));
  // A chunk that has been deleted, or that the model refuses, gets blank signs so that it is not tried again.
  const blank = [new Uint8Array(signBytesOf(model.centre.length))];
  const signs: Signs = new Map(ids.filter((id) => !present.has(id)).map((id) => [id, blank]));
  const vectors: ChunkVectors[] = [];
  for (const until = Date.now() + TURN_MS; rows.length > 0 && Date.now() < until;) {
    const batch = rows.splice(0, model.batchSize);
    const passages = batch.map(passageIn);
    for (const [index, windows] of (await embedPatiently(model, passages, stopping)).entries()) {
      const chunkId = Number(batch[index]?.id);
      if (windows.length === 0) signs.set(chunkId, blank);
      else
        vectors.push({
          chunkId,
          modelId: model.id,
          packed: packVectors(passages[index] as Passage, windows, model.centre),
        });
    }
  }

  waitForWriting(query, libraryUid, 'index');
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
