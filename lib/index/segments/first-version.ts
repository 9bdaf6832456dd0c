import { isLabel } from '@/lib/index/terms/labels';
import { termDigest } from '@/lib/index/terms/term-hash';
import type { Query } from '@/lib/platform/db/library-scope';
import { runtime } from '@/lib/platform/runtime/runtime';
import { readItemFacts } from '@/lib/knowledge/items/item-facts';
import { encodePostings, posting } from './pages';
import type { LiveSegment } from './snapshot';

// The first version of the index had a row for each posting. Its segments are read from here until they are rebuilt.

const READ_ROWS = `
  SELECT coalesce(json_agg(ARRAY[chunk_id, frequency]), '[]') AS rows FROM posting WHERE library_uid = ANY ($1) AND term = $2`;

type Frequencies = Map<number, number>;

async function wordFrequencies(query: Query, segments: LiveSegment[], term: string): Promise<Frequencies> {
  const [found] = await query<{ rows: [number, number][] }>(READ_ROWS, [
    [...new Set(segments.map(({ libraryUid }) => libraryUid))],
    termDigest(runtime().keys.index, term).readBigInt64BE().toString(),
  ]);
  return new Map(found?.rows);
}

/** Labels were not indexed then, so they are worked out from the items. */
async function labelFrequencies(query: Query, segments: LiveSegment[], label: string): Promise<Frequencies> {
  const frequencies: Frequencies = new Map();
  for (const { segment } of segments) {
    const chunks = await query<{ id: string; item_uid: string }>(
      'SELECT id, item_uid FROM chunk WHERE id = ANY ($1)',
      [[...segment.chunkIds]],
    );
    const items = await readItemFacts(
      query,
      chunks.map(({ item_uid }) => item_uid),
    );
    for (const { id, item_uid } of chunks)
      if (items.get(item_uid)?.labels.includes(label)) frequencies.set(Number(id), 1);
  }
  return frequencies;
}

/** The term's postings in each of the segments, as a page would hold them. */
export async function readFirstVersion(
  query: Query,
  segments: LiveSegment[],
  term: string,
): Promise<Uint8Array[]> {
  const frequencies = await (isLabel(term) ? labelFrequencies : wordFrequencies)(query, segments, term);
  return segments.map(({ segment }) => {
    const postings: number[] = [];
    segment.chunkIds.forEach((id, place) => {
      const frequency = frequencies.get(id);
      if (frequency) postings.push(posting(place, frequency));
    });
    return encodePostings(postings);
  });
}
