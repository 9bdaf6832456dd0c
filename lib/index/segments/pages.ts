import { TERM_BYTES } from '@/lib/index/terms/term-hash';

// A segment's terms are stored in order, in pages. For each term a page holds its hash, the size of its postings, and
// those postings. A posting is twice the gap from the previous chunk's place in the segment, plus one if a frequency
// above 1 follows. Numbers are unsigned LEB128. A change to this format needs a reader for the old one.

/** Under this, PostgreSQL keeps a page in its row. A term with more postings has a page to itself. */
const PAGE_BYTES = 1900;

export interface Page {
  lastTerm: number;
  bytes: Buffer;
}

/** A chunk's place in its segment and the term's frequency in it, as one number that sorts by place. */
export const posting = (place: number, frequency: number): number => place * 0x8000 + frequency;

function writeNumber(bytes: Uint8Array, at: number, value: number): number {
  for (; value > 0x7f; value >>>= 7) bytes[at++] = value | 0x80;
  bytes[at] = value;
  return at + 1;
}

export const MAX_SEGMENT_CHUNKS = 0x8000;

const encoded = new Uint8Array(6 * MAX_SEGMENT_CHUNKS);

/** Encodes the first `count` postings into `encoded`, and gives their size. */
function encode(postings: ArrayLike<number>, count: number): number {
  let size = 0;
  for (let at = 0, previous = 0; at < count; at++) {
    const place = (postings[at] as number) >>> 15;
    const frequency = (postings[at] as number) & 0x7fff;
    size = writeNumber(encoded, size, 2 * (place - previous) + (frequency > 1 ? 1 : 0));
    if (frequency > 1) size = writeNumber(encoded, size, frequency);
    previous = place;
  }
  return size;
}

export function encodePostings(postings: readonly number[]): Uint8Array {
  return encoded.slice(0, encode(postings, postings.length));
}

/** Writes each `posting` between `at` and `end` into `postings`, and gives their number. This is a search's inner loop. */
export function decodePostings(bytes: Uint8Array, at: number, end: number, postings: Int32Array): number {
  let count = 0;
  let place = 0;
  while (at < end) {
    let gap = bytes[at++] as number;
    if (gap > 0x7f) {
      gap = (gap & 0x7f) | ((bytes[at++] as number) << 7);
      if (gap > 0x3fff) gap = (gap & 0x3fff) | ((bytes[at++] as number) << 14);
    }
    // The next byte if the gap is odd, and otherwise 1. A branch here would be guessed wrong too often.
    at += gap & 1;
    let frequency = (((bytes[at - 1] as number) - 1) & -(gap & 1)) + 1;
    if (frequency > 0x7f) {
      frequency = (frequency & 0x7f) | ((bytes[at++] as number) << 7);
      if (frequency > 0x3fff) frequency = (frequency & 0x3fff) | ((bytes[at++] as number) << 14);
    }
    place += gap >>> 1;
    postings[count++] = (place << 15) | frequency;
  }
  return count;
}

const SKIP_POSTINGS = 32;
const sizeOf = (value: number): number => (value > 0x3fff ? 3 : value > 0x7f ? 2 : 1);

/** Gives, for each run of postings, the place that it counts on from and where its bytes start, and then their end. */
export function skipsOf(postings: Int32Array, count: number, start: number): Int32Array {
  const skips = new Int32Array(2 * Math.ceil(count / SKIP_POSTINGS) + 2);
  for (let at = 0, previous = 0; at < count; at++) {
    const place = (postings[at] as number) >>> 15;
    const frequency = (postings[at] as number) & 0x7fff;
    if (at % SKIP_POSTINGS === 0) {
      skips[(2 * at) / SKIP_POSTINGS] = previous;
      skips[(2 * at) / SKIP_POSTINGS + 1] = start;
    }
    start += sizeOf(2 * (place - previous)) + (frequency > 1 ? sizeOf(frequency) : 0);
    previous = place;
  }
  skips[skips.length - 1] = start;
  return skips;
}

const run = new Int32Array(SKIP_POSTINGS);

/** The frequency in one chunk, or 0. It decodes only the run that could hold it. */
export function frequencyAt(bytes: Uint8Array, skips: Int32Array, place: number): number {
  let low = 0;
  for (let high = skips.length / 2 - 2; low < high;) {
    const middle = (low + high + 1) >>> 1;
    if ((skips[2 * middle] as number) < place) low = middle;
    else high = middle - 1;
  }
  const count = decodePostings(bytes, skips[2 * low + 1] as number, skips[2 * low + 3] as number, run);
  const wanted = place - (skips[2 * low] as number);
  for (let at = 0; at < count; at++)
    if ((run[at] as number) >>> 15 === wanted) return (run[at] as number) & 0x7fff;
  return 0;
}

/** Takes terms in ascending order. */
export class PageWriter {
  private readonly pages: Page[] = [];
  private bytes = Buffer.alloc(0);
  private size = 0;
  private lastTerm = 0;

  add(term: number, postings: Int32Array, count: number): void {
    const size = encode(postings, count);
    const room = TERM_BYTES + 3 + size;
    if (this.size + room > this.bytes.length) {
      this.endPage();
      this.bytes = Buffer.allocUnsafe(Math.max(room, PAGE_BYTES));
    }
    const { bytes } = this;
    const start = writeNumber(bytes, bytes.writeUIntBE(term, this.size, TERM_BYTES), size);
    for (let at = 0; at < size; at++) bytes[start + at] = encoded[at] as number;
    this.size = start + size;
    this.lastTerm = term;
  }

  finish(): Page[] {
    this.endPage();
    return this.pages;
  }

  private endPage(): void {
    if (this.size > 0) this.pages.push({ lastTerm: this.lastTerm, bytes: this.bytes.subarray(0, this.size) });
    this.size = 0;
  }
}

/** Walks the terms of one page, or of several that are joined in order. */
export class PageReader {
  /** Infinity after the last. */
  term = -1;
  /** Where its postings are in `bytes`. */
  start = 0;
  end = 0;

  constructor(readonly bytes: Buffer) {
    this.next();
  }

  next(): void {
    if (this.end >= this.bytes.length) return void (this.term = Infinity);
    this.term = this.bytes.readUIntBE(this.end, TERM_BYTES);
    this.start = this.end + TERM_BYTES;
    let size = 0;
    for (let shift = 0, byte = 0x80; byte > 0x7f; shift += 7)
      size |= ((byte = this.bytes[this.start++] as number) & 0x7f) << shift;
    this.end = this.start + size;
  }
}

export function postingsIn(page: Buffer, term: number): Buffer | undefined {
  const reader = new PageReader(page);
  while (reader.term < term) reader.next();
  return reader.term === term ? page.subarray(reader.start, reader.end) : undefined;
}
