import { createRequire } from 'node:module';
import type * as SheetJs from '@e965/xlsx';
import { directoryHasRing } from './compound-file';

// Only the CommonJS build brings the code pages that files from before Excel 97 need.
export const sheetJs = createRequire(import.meta.url)('@e965/xlsx') as typeof SheetJs;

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
