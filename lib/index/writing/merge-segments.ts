import {
  decodePostings,
  MAX_SEGMENT_CHUNKS,
  PageReader,
  PageWriter,
  posting,
  type Page,
} from '@/lib/index/segments/pages';
import { placeOf, storeSegment, type ChunkFacts, type Segment } from '@/lib/index/segments/segment';
import { readSigns } from '@/lib/index/segments/sign-blocks';
import type { Query } from '@/lib/platform/db/library-scope';
import type { Pace } from './pace';

interface Source {
  reader: PageReader;
  /** Where each of its chunks goes in the merged segment, or -1. */
  places: Int32Array;
}

function factsOf({ chunkIds, lengths, boosts, updatedMs }: Segment): ChunkFacts[] {
  return Array.from(chunkIds, (id, place) => ({
    id,
    length: lengths[place] as number,
    boost: boosts.get(place) ?? 0,
    updatedMs: updatedMs[place] as number,
  }));
}

const [decoded, merged] = [new Int32Array(MAX_SEGMENT_CHUNKS), new Int32Array(MAX_SEGMENT_CHUNKS)];

/** Moves the least term that any source is at into `pages`. Gives false when none is left. */
function mergeTerm(sources: Source[], pages: PageWriter): boolean {
  let term = Infinity;
  for (const { reader } of sources) if (reader.term < term) term = reader.term;
  if (term === Infinity) return false;
  let size = 0;
  let ascending = true;
  for (const { reader, places } of sources) {
    if (reader.term !== term) continue;
    const count = decodePostings(reader.bytes, reader.start, reader.end, decoded);
    for (let at = 0; at < count; at++) {
      const place = places[(decoded[at] as number) >>> 15] as number;
      if (place < 0) continue;
      const next = posting(place, (decoded[at] as number) & 0x7fff);
      ascending &&= size === 0 || next > (merged[size - 1] as number);
      merged[size++] = next;
    }
    reader.next();
  }
  if (!ascending) merged.subarray(0, size).sort();
  if (size > 0) pages.add(term, merged, size);
  return true;
}

async function mergePages(sources: Source[], pace: Pace): Promise<Page[]> {
  const pages = new PageWriter();
  for (let terms = 1; mergeTerm(sources, pages); terms++)
    if (terms % 64 === 0 && pace.due) await pace.giveWay();
  return pages.finish();
}

/** Stores the segments' live chunks as one segment, and gives the ids of the chunks that it left out. */
export async function mergeSegments(
  query: Query,
  libraryUid: string,
  segments: Segment[],
  pace: Pace,
): Promise<number[]> {
  const rows = await query<{ chunk_id: string }>(
    'SELECT chunk_id FROM deleted_chunk WHERE library_uid = $1',
    [libraryUid],
  );
  const deleted = new Set(rows.map((row) => Number(row.chunk_id)));
  const all = segments.flatMap(factsOf);
  const chunks = all.filter(({ id }) => !deleted.has(id)).sort((a, b) => a.id - b.id);
  if (chunks.length > 0) {
    const ids = Float64Array.from(chunks, ({ id }) => id);
    const sources: Source[] = [];
    for (const { id, chunkIds } of segments.toSorted((a, b) => (a.chunkIds[0] ?? 0) - (b.chunkIds[0] ?? 0))) {
      const pages = await query<{ bytes: Buffer }>(
        'SELECT bytes FROM segment_page WHERE segment_id = $1 ORDER BY last_term',
        [id],
      );
      sources.push({
        reader: new PageReader(Buffer.concat(pages.map(({ bytes }) => bytes))),
        places: Int32Array.from(chunkIds, (chunkId) => placeOf(ids, chunkId)),
      });
    }
    const languages = segments.flatMap((segment) => segment.languages);
    const [pages, signs] = [await mergePages(sources, pace), await readSigns(query, segments)];
    await storeSegment(query, libraryUid, { languages, chunks, pages, signs });
  }
  return all.map(({ id }) => id).filter((id) => deleted.has(id));
}
