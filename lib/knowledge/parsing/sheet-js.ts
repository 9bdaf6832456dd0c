import { createRequire } from 'node:module';
import type * as SheetJs from '@e965/xlsx';

// Only the CommonJS build brings the code pages that files from before Excel 97 need.
export const sheetJs = createRequire(import.meta.url)('@e965/xlsx') as typeof SheetJs;

/** The streams at the top of a compound file, the container of Office 97 to 2003, in lower case. None if it is damaged. */
export function topStreams(bytes: Buffer): string[] {
  try {
    const { FullPaths: paths } = sheetJs.CFB.read(bytes, { type: 'buffer' }) as { FullPaths: string[] };
    return paths
      .map((path) => path.slice(paths[0]?.length).toLowerCase())
      .filter((path) => !path.includes('/'));
  } catch {
    return [];
  }
}
