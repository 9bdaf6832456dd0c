// This file patches `Buffer` for the length of one call. test/project/library-patches.test.ts fails when SheetJS changes.
import type * as SheetJs from '@e965/xlsx';
import { sheetJs } from '@/lib/reading/containers/sheet-js';

type ReadShift = (this: Buffer, size: number, type?: string) => unknown;

const MAX_TEXT_LENGTH = 0xffff;
// SheetJS exports these two, but its types leave them out.
const {
  parse_xlscfb: parseStream,
  CFB: {
    utils: { ReadShift: readShift },
  },
} = sheetJs as unknown as { parse_xlscfb: typeof SheetJs.read; CFB: { utils: { ReadShift: ReadShift } } };

/** SheetJS's own gives NaN for an integer past the record's end, and a loop up to such a length never ends. */
function boundedReadShift(this: Buffer, size: number, type?: string): unknown {
  if (type?.endsWith('-cont') && !(size >= 0 && size <= Math.max(this.length, MAX_TEXT_LENGTH)))
    throw new RangeError('A text is longer than its record.');
  const value = readShift.call(this, size, type) ?? 0;
  return size <= 4 && Number.isNaN(value) ? 0 : value;
}

/**
 * Reads the records of an XLS file's workbook stream. Given the whole file, SheetJS would also read its properties,
 * which we do not use and where a damaged count keeps it busy.
 */
export function readWorkbookStream(stream: Buffer, options: SheetJs.ParsingOptions): SheetJs.WorkBook {
  // SheetJS assigns its `read_shift` to each record, and has no option for another. This overrides it for one call.
  Object.defineProperty(Buffer.prototype, 'read_shift', {
    configurable: true,
    get: () => boundedReadShift,
    set() {},
  });
  try {
    return parseStream(Buffer.from(stream), { ...options, type: 'buffer' });
  } finally {
    Reflect.deleteProperty(Buffer.prototype, 'read_shift');
  }
}
