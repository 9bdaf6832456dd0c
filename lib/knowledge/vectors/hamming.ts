import { KERNEL } from './hamming.generated';

interface Kernel {
  memory: WebAssembly.Memory;
  measure(size: number, start: number, end: number, out: number): void;
}

const PAGE_BYTES = 65_536;
let kernel: Kernel | undefined;

/** How many signs of each vector differ from the query's. The list is good only until the next call. */
export function distancesFrom(query: Uint8Array, signs: Uint8Array): Uint16Array {
  kernel ??= new WebAssembly.Instance(new WebAssembly.Module(KERNEL)).exports as unknown as Kernel;
  const [size, end, count] = [query.length, query.length + signs.length, signs.length / query.length];
  const missing = end + 2 * count - kernel.memory.buffer.byteLength;
  if (missing > 0) kernel.memory.grow(Math.ceil(missing / PAGE_BYTES));
  const memory = new Uint8Array(kernel.memory.buffer);
  memory.set(query);
  memory.set(signs, size);
  if (count > 0) kernel.measure(size, size, end, end);
  return new Uint16Array(memory.buffer, end, count);
}
