import { KERNEL } from './hamming.generated';

interface Kernel {
  memory: WebAssembly.Memory;
  within(size: number, start: number, end: number, most: number, out: number): number;
}

const PAGE_BYTES = 65_536;
let kernel: Kernel | undefined;

/**
 * Finds the vectors that differ from the query in at most `most` signs, and gives each one's index and then its
 * distance. The list is good only until the next call.
 */
export function vectorsWithin(most: number, query: Uint8Array, signs: Uint8Array): Uint32Array {
  kernel ??= new WebAssembly.Instance(new WebAssembly.Module(KERNEL)).exports as unknown as Kernel;
  const [size, end, count] = [query.length, query.length + signs.length, signs.length / query.length];
  const missing = end + 8 * count - kernel.memory.buffer.byteLength;
  if (missing > 0) kernel.memory.grow(Math.ceil(missing / PAGE_BYTES));
  const memory = new Uint8Array(kernel.memory.buffer);
  memory.set(query);
  memory.set(signs, size);
  const bytes = count > 0 ? kernel.within(size, size, end, most, end) - end : 0;
  return new Uint32Array(memory.buffer, end, bytes / 4);
}
