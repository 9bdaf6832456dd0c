import { MAX_SEGMENT_CHUNKS } from '@/lib/index/segments/pages';
import { INDEX_VERSION } from '@/lib/index/terms/index-entry';
import { MIB } from '@/lib/platform/config/limits';

/** A deleted chunk is never found, and its terms leave the index when it has been deleted this long. */
export const PURGE_AFTER_SECONDS = 10 * 60;

/** A merge holds its segments in memory. */
const MAX_MERGED_BYTES = 16 * MIB;
const MAX_MERGED_SEGMENTS = 64;
/** A segment is merged with all the smaller ones once they hold this share of its chunks, so few are left. */
const MERGE_AT_SHARE = 1 / 4;
/** Every search reads its libraries' deleted chunks, so they may not pile up. */
const MAX_DELETED_CHUNKS = 500;
const MAX_DELETED_SHARE = 1 / 5;

export interface SegmentState {
  id: string;
  version: number;
  chunks: number;
  bytes: number;
  deleted: number;
  /** One of its chunks was deleted more than PURGE_AFTER_SECONDS ago. */
  overdue: boolean;
}

export interface Step {
  /** A merge of one segment only drops its deleted chunks. */
  kind: 'merge' | 'rebuild';
  ids: string[];
}

function smallestToMerge(segments: SegmentState[]): SegmentState[] {
  const ascending = segments
    .filter(({ chunks, bytes }) => chunks <= MAX_SEGMENT_CHUNKS / 2 && bytes <= MAX_MERGED_BYTES / 2)
    .toSorted((a, b) => a.chunks - b.chunks)
    .slice(0, MAX_MERGED_SEGMENTS);
  let [chunks, bytes, taken] = [0, 0, 0];
  for (const [index, segment] of ascending.entries()) {
    const worthIt = chunks >= segment.chunks * MERGE_AT_SHARE;
    [chunks, bytes] = [chunks + segment.chunks, bytes + segment.bytes];
    if (chunks > MAX_SEGMENT_CHUNKS || bytes > MAX_MERGED_BYTES) break;
    if (worthIt) taken = index + 1;
  }
  return ascending.slice(0, taken);
}

const needsPurging = ({ chunks, deleted, overdue }: SegmentState): boolean =>
  overdue || deleted >= Math.min(MAX_DELETED_CHUNKS, chunks * MAX_DELETED_SHARE);

/** What a library's index needs most. Segments that a later version built are left as they are. */
export function nextStep(segments: SegmentState[]): Step | undefined {
  const current = segments.filter(({ version }) => version === INDEX_VERSION);
  const outdated = segments.filter(({ version }) => version < INDEX_VERSION);
  const [purged, rebuilt] = [current.find(needsPurging), outdated.find(needsPurging) ?? outdated[0]];
  const merged = smallestToMerge(current);
  if (purged && !merged.includes(purged)) return { kind: 'merge', ids: [purged.id] };
  if (merged.length > 0) return { kind: 'merge', ids: merged.map(({ id }) => id) };
  return rebuilt && { kind: 'rebuild', ids: [rebuilt.id] };
}
