import { MAX_SEGMENT_CHUNKS, PageWriter, posting, type Page } from '@/lib/index/segments/pages';

/** The hashed terms of one chunk, each once. */
export interface ChunkTerms {
  terms: ArrayLike<number>;
  frequencies: ArrayLike<number>;
  labels: readonly number[];
}

const postings = new Int32Array(MAX_SEGMENT_CHUNKS);

/**
 * Turns each chunk's terms into each term's chunks. Terms are hashes already, so they find their own slots in a plain
 * table, where a Map would take ten times as long.
 */
export function invert(chunks: readonly ChunkTerms[]): Page[] {
  const total = chunks.reduce((sum, { terms, labels }) => sum + terms.length + labels.length, 0);
  const mask = 2 ** Math.ceil(Math.log2(1.25 * total + 2)) - 1;
  // Each slot starts a chain of postings, which are numbered from 1.
  const [slots, next, values] = [
    new Int32Array(mask + 1),
    new Int32Array(total + 1),
    new Int32Array(total + 1),
  ];
  const termOf = new Float64Array(total + 1);
  const distinct: number[] = [];
  let added = 0;

  function slotOf(term: number): number {
    let slot = term & mask;
    while (slots[slot] && termOf[slots[slot] as number] !== term) slot = (slot + 1) & mask;
    return slot;
  }

  function add(term: number, place: number, frequency: number): void {
    const slot = slotOf(term);
    if (!slots[slot]) distinct.push(term);
    termOf[++added] = term;
    values[added] = posting(place, frequency);
    next[added] = slots[slot] as number;
    slots[slot] = added;
  }

  // Backwards, so that each chain comes out in ascending order.
  for (let place = chunks.length - 1; place >= 0; place--) {
    const { terms, frequencies, labels } = chunks[place] as ChunkTerms;
    for (let at = 0; at < terms.length; at++) add(terms[at] as number, place, frequencies[at] as number);
    for (const label of labels) add(label, place, 1);
  }
  const pages = new PageWriter();
  for (const term of Float64Array.from(distinct).sort()) {
    let count = 0;
    for (let at = slots[slotOf(term)]; at; at = next[at]) postings[count++] = values[at] as number;
    pages.add(term, postings, count);
  }
  return pages.finish();
}
