import { indexEntry } from '@/lib/index/terms/index-entry';
import { serverTermHasher } from '@/lib/index/terms/server-term-hasher';
import { presentLocation } from '@/lib/knowledge/items/item-schemas';
import { readItemFacts } from '@/lib/knowledge/items/item-facts';
import type { Segment } from '@/lib/index/segments/segment';
import { SegmentWriter } from './segment-writer';
import { readSigns } from '@/lib/index/segments/sign-blocks';
import type { Query } from '@/lib/platform/db/library-scope';
import { openText } from '@/lib/platform/db/sealed-content';
import type { Pace } from './pace';

const CHUNKS_AT_ONCE = 200;

interface ChunkRow {
  id: string;
  item_uid: string;
  text: string;
  location: string | null;
}

/** Indexes the segment's chunks again from their stored text, and gives the ids of those that have been deleted. */
export async function rebuildSegment(
  query: Query,
  libraryUid: string,
  segment: Segment,
  pace: Pace,
): Promise<number[]> {
  const { chunkIds } = segment;
  const writer = new SegmentWriter(query, libraryUid, await readSigns(query, [segment]));
  const deleted = new Set(chunkIds);
  for (let at = 0; at < chunkIds.length; at += CHUNKS_AT_ONCE) {
    const rows = await query<ChunkRow>(
      'SELECT id, item_uid, text, location FROM chunk WHERE id = ANY ($1) ORDER BY id',
      [[...chunkIds.subarray(at, at + CHUNKS_AT_ONCE)]],
    );
    const items = await readItemFacts(
      query,
      rows.map((row) => row.item_uid),
    );
    for (const { id, item_uid, text, location } of rows) {
      const chunk = { text: openText(text), location: presentLocation(location) };
      await writer.add(
        Number(id),
        item_uid,
        await indexEntry(chunk, items.get(item_uid)?.title ?? '', serverTermHasher()),
      );
      deleted.delete(Number(id));
      if (pace.due) await pace.giveWay();
    }
  }
  await writer.flush();
  return [...deleted];
}
