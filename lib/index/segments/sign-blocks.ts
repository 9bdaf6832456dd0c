import { randomUUID } from 'node:crypto';
import type { Query } from '@/lib/platform/db/library-scope';
import { openBytes, sealBytes } from '@/lib/platform/db/sealed-content';

/** A block holds the signs of this many places of a segment. It is written anew whenever more of them are embedded. */
export const BLOCK_CHUNKS = 2048;

/** Stored as the number of vectors in 32 bits, their signs end to end, and their places in 16 bits each. */
export interface SignBlock {
  signs: Uint8Array;
  /** For each vector, its chunk's place in the segment. A chunk's vectors are together. */
  places: Uint16Array;
}

/** The signs of each window of some chunks, by the chunks' places or ids. */
export type Signs = Map<number, Uint8Array[]>;
/** By model, and then by chunk id. */
export type SignsByModel = Map<number, Signs>;

export function openBlock(sealed: Buffer): SignBlock {
  // A copy, so that the lists are aligned and hold on to nothing else.
  const { buffer } = new Uint8Array(openBytes(sealed));
  const count = new DataView(buffer).getUint32(0, true);
  const placesAt = buffer.byteLength - 2 * count;
  return { signs: new Uint8Array(buffer, 4, placesAt - 4), places: new Uint16Array(buffer, placesAt) };
}

function signsByPlace({ signs, places }: SignBlock): Signs {
  const [byPlace, size]: [Signs, number] = [new Map(), signs.byteLength / places.length];
  places.forEach((place, index) => {
    const own = signs.subarray(index * size, (index + 1) * size);
    byPlace.set(place, [...(byPlace.get(place) ?? []), own]);
  });
  return byPlace;
}

function sealBlock(byPlace: Signs): Buffer {
  const places = Uint16Array.from([...byPlace].flatMap(([place, windows]) => windows.map(() => place)));
  const count = new Uint8Array(Uint32Array.of(places.length).buffer);
  return sealBytes(Buffer.concat([count, ...[...byPlace.values()].flat(), new Uint8Array(places.buffer)]));
}

const UPSERT_BLOCK = `
  INSERT INTO sign_block (segment_id, model_id, block, library_uid, stamp, chunk_count, bytes) VALUES ($1, $2, $3, $4, $5, $6, $7)
  ON CONFLICT (segment_id, model_id, block) DO UPDATE SET stamp = $5, chunk_count = $6, bytes = $7`;

interface Segment {
  id: string;
  chunkIds: ArrayLike<number>;
}

type Target = Segment & { libraryUid: string };

/** Stores the signs of those chunks that the segment has. `earlier` gives what a block holds already. */
async function writeBlocks(
  query: Query,
  { id, libraryUid, chunkIds }: Target,
  [modelId, byId]: [number, Signs],
  earlier?: (block: number) => Promise<Signs>,
): Promise<void> {
  for (let block = 0; block * BLOCK_CHUNKS < chunkIds.length; block++) {
    const added: Signs = new Map();
    const end = Math.min((block + 1) * BLOCK_CHUNKS, chunkIds.length);
    for (let place = block * BLOCK_CHUNKS; place < end; place++) {
      const signs = byId.get(chunkIds[place] as number);
      if (signs) added.set(place, signs);
    }
    if (added.size === 0) continue;
    const all = new Map([...((await earlier?.(block)) ?? []), ...added]);
    await query(UPSERT_BLOCK, [id, modelId, block, libraryUid, randomUUID(), all.size, sealBlock(all)]);
  }
}

/** For a segment that is new in this transaction. */
export async function storeSigns(query: Query, segment: Target, signs: SignsByModel): Promise<void> {
  for (const entry of signs) await writeBlocks(query, segment, entry);
}

/** For a segment that is in use. The caller holds its library's lock on the index. */
export function addSigns(query: Query, segment: Target, modelId: number, byId: Signs): Promise<void> {
  return writeBlocks(query, segment, [modelId, byId], async (block) => {
    const [row] = await query<{ bytes: Buffer }>(
      'SELECT bytes FROM sign_block WHERE segment_id = $1 AND model_id = $2 AND block = $3',
      [segment.id, modelId, block],
    );
    return row ? signsByPlace(openBlock(row.bytes)) : new Map();
  });
}

export function noteSigns(all: SignsByModel, modelId: number, chunkId: number, signs: Uint8Array[]): void {
  all.set(modelId, (all.get(modelId) ?? new Map<number, Uint8Array[]>()).set(chunkId, signs));
}

/** Everything that the segments hold, for the segments that will replace them. */
export async function readSigns(query: Query, segments: Segment[]): Promise<SignsByModel> {
  const rows = await query<{ segment_id: string; model_id: number; bytes: Buffer }>(
    'SELECT segment_id, model_id, bytes FROM sign_block WHERE segment_id = ANY ($1)',
    [segments.map(({ id }) => id)],
  );
  const all: SignsByModel = new Map();
  for (const { segment_id, model_id, bytes } of rows) {
    const { chunkIds } = segments.find(({ id }) => id === segment_id) as Segment;
    for (const [place, signs] of signsByPlace(openBlock(bytes)))
      noteSigns(all, model_id, chunkIds[place] as number, signs);
  }
  return all;
}
