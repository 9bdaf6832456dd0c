import { createHmac } from 'node:crypto';
import { memoise } from './memoise';

export const TERM_BYTES = 6;

export type TermHasher = (term: string) => number;

/** Gives the function from a term to the 48-bit number that the index holds in its place. */
export function termHasher(key: Uint8Array): TermHasher {
  return memoise((term) =>
    createHmac('sha256', key).update(`term\0${term}`).digest().readUIntBE(0, TERM_BYTES),
  );
}
