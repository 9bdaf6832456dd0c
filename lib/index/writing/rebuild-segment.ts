import type { Segment } from '@/lib/index/segments/segment';
import { readSigns } from '@/lib/index/segments/sign-blocks';
import { indexEntry, type ChunkText } from '@/lib/index/terms/index-entry';
import { serverTermHasher } from '@/lib/index/terms/server-term-hasher';
import type { Query } from '@/lib/platform/db/library-scope';
import type { Pace } from './pace';
import { SegmentWriter, type FactsReader } from './segment-writer';

const CHUNKS_AT_ONCE = 200;

/** Where a rebuild finds what was indexed. */
export interface StoredText {
  /** In the order of their ids, without those that have been deleted. */
  chunks(ids: number[]): Promise<(ChunkText & { id: number; source: string; title: string })[]>;
  factsOf: FactsReader;
}

/** Indexes the segment's chunks again from their stored text, and gives the ids of those that have been deleted. */
export async function rebuildSegment(
  query: Query,
  libraryUid: string,
  segment: Segment,
  stored: StoredText,
  pace: Pace,
): Promise<number[]> {
  const { chunkIds } = segment;
  const writer = new SegmentWriter(query, libraryUid, stored.factsOf, await readSigns(query, [segment]));
  const deleted = new Set(chunkIds);
  for (let at = 0; at < chunkIds.length; at += CHUNKS_AT_ONCE) {
    for (const chunk of await stored.chunks([...chunkIds.subarray(at, at + CHUNKS_AT_ONCE)])) {
      await writer.add(chunk.id, chunk.source, await indexEntry(chunk, chunk.title, serverTermHasher()));
      deleted.delete(chunk.id);
      if (pace.due) await pace.giveWay();
    }
  }
  await writer.flush();
  return [...deleted];
}
