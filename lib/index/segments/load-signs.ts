import { vectorCache } from './cache';
import { openBlock, type SignBlock } from './sign-blocks';
import type { Snapshot } from './snapshot';

type Stamped = SignBlock & { stamp: string };

const BLOCKS_READ_AT_ONCE = 50;
const KEY_CHARS = 36 + 2;

const LIST = `
  SELECT string_agg(segment_id::text || lpad(block::text, 2, '0') || stamp::text, ' ') AS blocks
  FROM sign_block WHERE library_uid = ANY ($1) AND model_id = $2`;
const READ = `
  SELECT (SELECT bytes FROM sign_block WHERE segment_id = w.id AND model_id = $3 AND block = w.block) AS bytes
  FROM unnest($1::uuid[], $2::smallint[]) WITH ORDINALITY w(id, block, n) ORDER BY n`;

/** Gives one model's blocks, by segment. A cached block is used only if this snapshot lists it with the same stamp. */
export async function loadSigns(
  { query, spots }: Snapshot,
  modelId: number,
): Promise<Map<string, SignBlock[]>> {
  const libraries = new Set(spots.map(({ libraryUid }) => libraryUid));
  const [listing] = await query<{ blocks: string | null }>(LIST, [`{${[...libraries].join()}}`, modelId]);
  const bySegment = new Map(spots.map(({ segment }): [string, SignBlock[]] => [segment.id, []]));
  const unread = [];
  for (const entry of listing?.blocks?.split(' ') ?? []) {
    const [id, block, stamp] = [entry.slice(0, 36), entry.slice(36, KEY_CHARS), entry.slice(KEY_CHARS)];
    const key = `${modelId} ${id} ${block}`;
    const known = vectorCache.get<Stamped>(key);
    if (known?.stamp === stamp) bySegment.get(id)?.push(known);
    else unread.push({ key, id, block, stamp });
  }
  while (unread.length > 0) {
    const some = unread.splice(0, BLOCKS_READ_AT_ONCE);
    const rows = await query<{ bytes: Buffer }>(READ, [
      some.map(({ id }) => id),
      some.map(({ block }) => block),
      modelId,
    ]);
    some.forEach(({ key, id, stamp }, index) => {
      const block = openBlock(rows[index]?.bytes as Buffer);
      // The key and stamp are copied, since a slice would keep the whole listing in memory.
      const kept = { ...block, stamp: structuredClone(stamp) };
      bySegment.get(id)?.push(vectorCache.keep(structuredClone(key), kept, block.signs.buffer.byteLength));
    });
  }
  return bySegment;
}
