import type { Block, Location } from './document';

const HEADER_WITHIN_ROWS = 10;

function rowText(cells: string[]): string {
  const tidy = cells.map((cell) => cell.replace(/\s+/g, ' ').trim().replaceAll('|', '\\|'));
  return tidy
    .slice(tidy.findIndex(Boolean) < 0 ? tidy.length : 0, tidy.findLastIndex(Boolean) + 1)
    .join(' | ');
}

/** Turns a table's rows into blocks, one at a time. Its header is the first row with two cells, since a title may stand above it. */
export function tableReader(location?: Location): (cells: string[]) => Block {
  let header = '';
  let rows = 0;
  return (cells) => {
    const text = rowText(cells);
    const block = { text, location, tableHeader: header };
    if (text && !header && rows++ < HEADER_WITHIN_ROWS && cells.filter((cell) => cell.trim()).length > 1)
      header = text;
    return block;
  };
}
