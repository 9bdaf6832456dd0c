import { randomInt } from 'node:crypto';

const SLOTS = 2 ** 19;
const POOL_CELLS = 2 ** 21;
const MAX_CHARS = 40;
/** An entry starts with a cell of four 16-bit numbers, of which these are used. Its characters and values follow. */
const [CONTEXT, CHARS, VALUES] = [0, 1, 2];

/**
 * Remembers a list of numbers for each short stretch of a text. A look-up is made for every word that is indexed, and
 * with `memoise` in its place, indexing 21 MiB takes 4.1 s and not 3.0. This copies no string, and starts afresh when full.
 */
export class StretchMemo {
  private readonly slots = new Int32Array(SLOTS);
  private readonly cells = new Float64Array(POOL_CELLS);
  private readonly shorts = new Uint16Array(this.cells.buffer);
  /** So that no text can be made to crowd one slot. */
  private readonly seed = randomInt(2 ** 30);
  private used = 1;
  private entries = 0;

  /** Appends the stretch's numbers to `into`. `work` gives them if they are not known for this `context`. */
  append(
    text: string,
    from: number,
    to: number,
    context: number,
    work: (stretch: string) => number[],
    into: number[],
  ): void {
    const { slots, cells, shorts } = this;
    const slot = to - from > MAX_CHARS ? -1 : this.slotOf(text, from, to, context);
    const entry = slot < 0 ? 0 : (slots[slot] as number);
    if (entry === 0) {
      const values = work(text.slice(from, to));
      for (const value of values) into.push(value);
      if (slot >= 0) this.store(slot, text.slice(from, to), context, values);
      return;
    }
    const first = entry + 1 + ((to - from + 3) >> 2);
    for (let at = first, end = first + (shorts[4 * entry + VALUES] as number); at < end; at++)
      into.push(cells[at] as number);
  }

  /** The slot that has the stretch, or the empty one where it belongs. */
  private slotOf(text: string, from: number, to: number, context: number): number {
    const { slots, shorts } = this;
    let hash = this.seed + context;
    for (let at = from; at < to; at++)
      hash = Math.imul(hash ^ text.charCodeAt(at) ^ (hash >>> 15), 0x9e3779b1);
    for (let slot = (hash >>> 12) & (SLOTS - 1); ; slot = (slot + 1) & (SLOTS - 1)) {
      const head = 4 * (slots[slot] as number);
      if (head === 0) return slot;
      if (shorts[head + CONTEXT] !== context || shorts[head + CHARS] !== to - from) continue;
      let at = from;
      while (at < to && shorts[head + 4 + at - from] === text.charCodeAt(at)) at++;
      if (at === to) return slot;
    }
  }

  private store(slot: number, stretch: string, context: number, values: number[]): void {
    const first = this.used + 1 + ((stretch.length + 3) >> 2);
    if (first + values.length > POOL_CELLS || ++this.entries > SLOTS / 2) {
      this.slots.fill(0);
      [this.used, this.entries] = [1, 0];
      return;
    }
    const head = 4 * this.used;
    this.shorts[head + CONTEXT] = context;
    this.shorts[head + CHARS] = stretch.length;
    this.shorts[head + VALUES] = values.length;
    for (let at = 0; at < stretch.length; at++) this.shorts[head + 4 + at] = stretch.charCodeAt(at);
    this.cells.set(values, first);
    this.slots[slot] = this.used;
    this.used = first + values.length;
  }
}
