import { hash } from 'node:crypto';
import type { Passage, Window } from '@/lib/index/embedding/embedder';
import { agreement, signBytesOf, signsOf } from './signs';

// A chunk's vectors, as they are stored. Numbers are 16 bits, little-endian.
//   header: the first 16 bytes of its passage's SHA-256, dimensions
//   each window: start, number of parts, signs, a signed byte for each dimension, and then each part's start and signs

const KEY_BYTES = 16;
const HEADER_BYTES = KEY_BYTES + 2;
const MAX_BYTE = 127;

/** Equal for equal passages, so that a chunk whose text has not changed keeps its vectors. */
export const passageKey = ({ lead, text }: Passage): string =>
  hash('sha256', `${lead}\0${text}`).slice(0, 2 * KEY_BYTES);

export const keyIn = (packed: Buffer): string => packed.toString('hex', 0, KEY_BYTES);

const short = (value: number): Uint8Array => Uint8Array.of(value & 0xff, value >> 8);

function quantised(vector: Float32Array): Uint8Array {
  const scale = MAX_BYTE / (vector.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1);
  return Uint8Array.from(vector, (value) => Math.round(value * scale));
}

export function packVectors(passage: Passage, windows: Window[], centre: number[]): Buffer {
  return Buffer.concat([
    Buffer.from(passageKey(passage), 'hex'),
    short(centre.length),
    ...windows.flatMap(({ start, vector, parts }) => [
      short(start),
      short(parts.length),
      signsOf(vector, centre),
      quantised(vector),
      ...parts.flatMap((part) => [short(part.start), signsOf(part.leaning)]),
    ]),
  ]);
}

interface PackedWindow {
  start: number;
  signs: Uint8Array;
  values: Int8Array;
  parts: Buffer;
}

function unpackVectors(packed: Buffer): PackedWindow[] {
  const dimensions = packed.readUInt16LE(KEY_BYTES);
  const signBytes = signBytesOf(dimensions);
  const windows = [];
  for (let at = HEADER_BYTES, end; at < packed.length; at = end) {
    const valuesAt = at + 4 + signBytes;
    end = valuesAt + dimensions + packed.readUInt16LE(at + 2) * (2 + signBytes);
    windows.push({
      start: packed.readUInt16LE(at),
      signs: packed.subarray(at + 4, valuesAt),
      values: new Int8Array(packed.buffer, packed.byteOffset + valuesAt, dimensions),
      parts: packed.subarray(valuesAt + dimensions, end),
    });
  }
  return windows;
}

export const signsIn = (packed: Buffer): Uint8Array[] => unpackVectors(packed).map(({ signs }) => signs);

function cosineWith(query: Float32Array, values: Int8Array): number {
  let [product, squares] = [0, 0];
  for (let at = 0; at < values.length; at++) {
    const value = values[at] as number;
    product += value * (query[at] as number);
    squares += value * value;
  }
  return product / (Math.sqrt(squares) || 1);
}

export interface Closest {
  cosine: number;
  /** Where in the chunk's text the part that is closest to the query starts. */
  start(): number;
}

function closestStart(query: Float32Array, { start, signs, parts }: PackedWindow): number {
  let best = { start, score: -Infinity };
  for (let at = 0; at < parts.length; at += 2 + signs.length) {
    const score = agreement(query, parts.subarray(at + 2));
    if (score > best.score) best = { start: parts.readUInt16LE(at), score };
  }
  return best.start;
}

/** A chunk is as close to a query as its closest window. */
export function closestIn(packed: Buffer, query: Float32Array): Closest {
  let best: Closest = { cosine: -1, start: () => 0 };
  for (const window of unpackVectors(packed)) {
    const cosine = cosineWith(query, window.values);
    if (cosine > best.cosine) best = { cosine, start: () => closestStart(query, window) };
  }
  return best;
}
