import { MAX_SEGMENT_CHUNKS } from '@/lib/index/segments/pages';
import type { Snapshot, Spot } from '@/lib/index/segments/snapshot';
import type { Clause } from '@/lib/index/terms/query-plan';
import { ClausePostings } from './clause-postings';

/** Which chunks may be found. It changes no keyword score. */
export interface ChunkFilter {
  /** A chunk must have all of these. */
  labels?: string[];
  libraryUid?: string;
  updatedAfterMs?: number;
  updatedBeforeMs?: number;
}

const DELETED = 0xffff;

// One segment is gone through at a time, with no waiting, so searches share these.
const matches = new Int32Array(MAX_SEGMENT_CHUNKS);
/** How many of the required clauses each chunk has met. */
const met = new Uint16Array(MAX_SEGMENT_CHUNKS);

/** Lets through the live chunks that pass a filter and match every required clause, one segment at a time. */
export class Gate {
  private updatedMs: Float64Array = new Float64Array();

  private constructor(
    private readonly required: ClausePostings[],
    private readonly filter: ChunkFilter,
  ) {}

  static async load(snapshot: Snapshot, filter: ChunkFilter, clauses: Clause[] = []): Promise<Gate> {
    const required = [...clauses, ...(filter.labels ?? []).map((label) => [label])];
    return new Gate(await ClausePostings.load(snapshot, required), filter);
  }

  /** Turns to a segment. Gives false if it is clear that none of its chunks passes. */
  open(spot: Spot): boolean {
    if (this.filter.libraryUid && spot.libraryUid !== this.filter.libraryUid) return false;
    this.updatedMs = spot.segment.updatedMs;
    met.fill(0, 0, spot.segment.chunkIds.length);
    for (const clause of this.required) {
      const count = clause.read(spot, matches);
      if (count === 0) return false;
      for (let at = 0; at < count; at++) (met[(matches[at] as number) >>> 15] as number)++;
    }
    for (const place of spot.deleted) met[place] = DELETED;
    return true;
  }

  admits(place: number): boolean {
    if (met[place] !== this.required.length) return false;
    const { updatedAfterMs = -Infinity, updatedBeforeMs = Infinity } = this.filter;
    const updated = this.updatedMs[place] as number;
    return updated > updatedAfterMs && updated < updatedBeforeMs;
  }
}
