import { decodePostings, frequencyAt, MAX_SEGMENT_CHUNKS, skipsOf } from '@/lib/index/segments/pages';
import { loadPostings, type ShelfPostings } from '@/lib/index/segments/postings';
import type { Snapshot, Spot } from '@/lib/index/segments/snapshot';
import type { Clause } from '@/lib/index/terms/query-plan';

const [further, counted] = [new Int32Array(MAX_SEGMENT_CHUNKS), new Int32Array(MAX_SEGMENT_CHUNKS)];
const isDeleted = new Uint8Array(MAX_SEGMENT_CHUNKS);

/** Joins two lists of postings. A chunk that is in both keeps the higher frequency. */
function unite(into: Int32Array, first: Int32Array, second: Int32Array): number {
  let size = 0;
  for (let a = 0, b = 0; a < first.length || b < second.length;) {
    const fromFirst =
      b === second.length || (a < first.length && (first[a] as number) < (second[b] as number));
    const next = (fromFirst ? first[a++] : second[b++]) as number;
    if (size > 0 && (into[size - 1] as number) >>> 15 === next >>> 15) size--;
    into[size++] = next;
  }
  return size;
}

/** The postings of a clause's terms, read as those of one word. */
export class ClausePostings {
  /** `terms` has each term's postings on each shelf. */
  private constructor(private readonly terms: ShelfPostings[][]) {}

  static async load(snapshot: Snapshot, clauses: Clause[]): Promise<ClausePostings[]> {
    const loaded = await loadPostings(snapshot, clauses.flat());
    return clauses.map((clause) => new ClausePostings(clause.map((term) => loaded.get(term) ?? [])));
  }

  /** Puts them in `into`, those of deleted chunks too, and gives their number. */
  read({ shelf, index }: Spot, into: Int32Array): number {
    let count = 0;
    for (const term of this.terms) {
      const { bytes, starts } = term[shelf] as ShelfPostings;
      const found = decodePostings(
        bytes,
        starts[index] as number,
        starts[index + 1] as number,
        count ? further : into,
      );
      count = count && found ? unite(into, into.slice(0, count), further.subarray(0, found)) : count + found;
    }
    return count;
  }

  countLive(spot: Spot): number {
    let sum = 0;
    let most = 0;
    for (const term of this.terms) {
      const count = term[spot.shelf]?.counts[spot.index] ?? 0;
      sum += count;
      most = Math.max(most, count);
    }
    if (sum === 0 || (sum === most && spot.deleted.length === 0)) return sum;
    const count = this.read(spot, counted);
    let live = count;
    for (const place of spot.deleted) isDeleted[place] = 1;
    for (let at = 0; spot.deleted.length > 0 && at < count; at++)
      live -= isDeleted[(counted[at] as number) >>> 15] as number;
    for (const place of spot.deleted) isDeleted[place] = 0;
    return live;
  }

  /** Where the segment has many of them, gives the function from a chunk's place to its frequency. */
  lookUp({ shelf, index }: Spot): ((place: number) => number) | undefined {
    if (!this.terms.some((term) => term[shelf]?.skips?.has(index))) return undefined;
    const lists = this.terms.map((term) => {
      const { bytes, starts, skips } = term[shelf] as ShelfPostings;
      const start = starts[index] as number;
      return {
        bytes,
        skips:
          skips?.get(index) ??
          skipsOf(further, decodePostings(bytes, start, starts[index + 1] as number, further), start),
      };
    });
    return (place) =>
      lists.reduce((most, { bytes, skips }) => Math.max(most, frequencyAt(bytes, skips, place)), 0);
  }
}
