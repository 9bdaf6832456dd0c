import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { init, type WrappedPdfiumModule } from '@embedpdf/pdfium';

/** PDFium, compiled to WebAssembly, and the means to pass data through its memory. */
export class Pdfium {
  /** Room for the numbers that a call gives back. */
  readonly scratch: number;

  private constructor(readonly api: WrappedPdfiumModule) {
    this.scratch = this.allocate(64);
  }

  static async load(): Promise<Pdfium> {
    const wasmBinary = await readFile(createRequire(import.meta.url).resolve('@embedpdf/pdfium/pdfium.wasm'));
    const api = await init({ wasmBinary } as Parameters<typeof init>[0]);
    api.PDFiumExt_Init();
    return new Pdfium(api);
  }

  /** Ask for it anew after each call, since it is replaced when it grows. */
  get memory(): Uint8Array {
    return (this.api.pdfium as unknown as { HEAPU8: Uint8Array }).HEAPU8;
  }

  allocate(bytes: number): number {
    const pointer = this.api.pdfium.wasmExports.malloc(bytes);
    if (!pointer) throw new Error('PDFium is out of memory.');
    return pointer;
  }

  free(pointer: number): void {
    this.api.pdfium.wasmExports.free(pointer);
  }

  /** The first four 32-bit floats in `scratch`, such as a rectangle's sides. */
  floats(): [number, number, number, number] {
    const { HEAPF32: heap } = this.api.pdfium as unknown as { HEAPF32: Record<number, number> };
    const at = this.scratch / 4;
    return [heap[at] ?? 0, heap[at + 1] ?? 0, heap[at + 2] ?? 0, heap[at + 3] ?? 0];
  }

  /** For a call that fills a buffer, and gives the length that it needs. */
  bytes(fill: (pointer: number, length: number) => number): Buffer {
    const length = fill(0, 0);
    if (length <= 0) return Buffer.alloc(0);
    const pointer = this.allocate(length);
    fill(pointer, length);
    const copy = Buffer.from(this.memory.subarray(pointer, pointer + length));
    this.free(pointer);
    return copy;
  }

  text(fill: (pointer: number, length: number) => number): string {
    return this.bytes(fill).toString('utf16le').replace(/\0$/, '');
  }
}
