import { createHmac } from 'node:crypto';

const MAX_REMEMBERED_TERMS = 100_000;

/** Gives the function from a term to the 64-bit number, in decimal, that the index holds in its place. */
export function termHasher(key: Uint8Array): (term: string) => string {
  const remembered = new Map<string, string>();
  return (term) => {
    let hash = remembered.get(term);
    if (hash) return hash;
    hash = createHmac('sha256', key).update(`term\0${term}`).digest().readBigInt64BE().toString();
    if (remembered.size >= MAX_REMEMBERED_TERMS) remembered.clear();
    if (term.length <= 40) remembered.set(term, hash);
    return hash;
  };
}
