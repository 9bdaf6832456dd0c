import { createRequire } from 'node:module';
import type * as SheetJs from '@e965/xlsx';
import { directoryHasRing } from './compound-file';

// Only the CommonJS build brings the code pages that files from before Excel 97 need.
export const sheetJs = createRequire(import.meta.url)('@e965/xlsx') as typeof SheetJs;

type ReadShift = (this: Buffer, size: number, type?: string) => unknown;

interface CompoundFile {
  FullPaths: string[];
  FileIndex: { content?: Buffer }[];
}

/** The streams at the top of a compound file, the container of Office 97 to 2003, by their names in lower case. None if it is damaged. */
export function topStreams(bytes: Buffer): Map<string, Buffer | undefined> {
  try {
    if (directoryHasRing(bytes)) return new Map();
    const { FullPaths: paths, FileIndex: entries } = sheetJs.CFB.read(bytes, {
      type: 'buffer',
    }) as CompoundFile;
    return new Map(
      paths
        .map((path, index) => [path.slice(paths[0]?.length).toLowerCase(), entries[index]?.content] as const)
        .filter(([path]) => !path.includes('/')),
    );
  } catch {
    return new Map();
  }
}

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
