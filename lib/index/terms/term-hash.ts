import { createHmac } from 'node:crypto';
import { remember } from './memoise';

export const TERM_BYTES = 6;

export type TermHasher = (term: string) => number;

export function termDigest(key: Uint8Array, term: string): Buffer {
  return createHmac('sha256', key).update(`term\0${term}`).digest();
}

/** Gives the function from a term to the 48-bit number that the index holds in its place. */
export function termHasher(key: Uint8Array): TermHasher {
  return remember((term) => termDigest(key, term).readUIntBE(0, TERM_BYTES));
}
