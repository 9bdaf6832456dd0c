import type { Block, Location } from './document';
import { tableReader } from './table';

const MAX_EMPTY_CELLS = 50;
/** A long merged cell is given whole once, and only its start in each further row. */
const MAX_REPEATED_CHARS = 200;

/** A table whose cells come with their row and column, from 0, and may be merged. */
export class Grid {
  /** Each row is one string of columns and texts, all parted by NUL, which takes a fraction of the memory of a list. */
  private readonly rows = new Map<number, string>();
  private latest = { row: NaN, cells: [] as (number | string)[] };
  private readonly merges: { row: number; column: number; lastRow: number }[] = [];

  set(row: number, column: number, text: string): void {
    if (!text.trim()) return;
    if (row !== this.latest.row) this.pack(row);
    this.latest.cells.push(column, text.replaceAll('\0', ''));
  }

  get(row: number, column: number): string | undefined {
    return this.cellsOf(row).get(column);
  }

  /** The cell belongs to each row down to `lastRow`. One that is merged across needs nothing: its columns stay empty. */
  mergeDown(row: number, column: number, lastRow: number): void {
    if (lastRow > row) this.merges.push({ row, column, lastRow });
  }

  blocks(location?: Location): Block[] {
    const toBlock = tableReader(location);
    const waiting = this.merges.sort((a, b) => b.row - a.row);
    let active: { column: number; lastRow: number; text: string }[] = [];
    this.pack(NaN);
    return [...this.rows.keys()]
      .sort((a, b) => a - b)
      .map((number) => {
        for (let next = waiting.at(-1); next && next.row < number; next = waiting.at(-1)) {
          const text = this.get(next.row, next.column)?.slice(0, MAX_REPEATED_CHARS);
          if (text) active.push({ ...next, text });
          waiting.pop();
        }
        active = active.filter(({ lastRow }) => lastRow >= number);
        const filled = new Map(active.map(({ column, text }) => [column, text]));
        for (const [column, text] of this.cellsOf(number)) filled.set(column, text);
        const cells: string[] = [];
        let next = 0;
        for (const [column, text] of [...filled].sort(([a], [b]) => a - b)) {
          for (let gap = Math.min(column - next, MAX_EMPTY_CELLS); gap > 0; gap--) cells.push('');
          cells.push(text);
          next = column + 1;
        }
        return toBlock(cells);
      });
  }

  private pack(nextRow: number): void {
    const { row, cells } = this.latest;
    if (cells.length > 0) this.rows.set(row, [this.rows.get(row) ?? [], cells].flat().join('\0'));
    this.latest = { row: nextRow, cells: [] };
  }

  private cellsOf(row: number): Map<number, string> {
    this.pack(this.latest.row);
    const packed = this.rows.get(row)?.split('\0') ?? [];
    const cells = new Map<number, string>();
    for (let at = 0; at < packed.length; at += 2) cells.set(Number(packed[at]), packed[at + 1] ?? '');
    return cells;
  }
}

/** A count from a file, such as a span: at least 1, and `max` at most. */
export const countOf = (value: string | undefined, max = Infinity): number =>
  Math.min(Math.max(parseInt(value ?? '', 10) || 1, 1), max);

/** The text of blocks as one cell holds it. */
export const cellText = (blocks: Block[]): string => blocks.map(({ text }) => text).join(' ');

/** A note on a cell, with what the row is about, since it is read apart from the row. */
export function cellNote(grid: Grid, reference: string, row: number, text: string): string {
  const label = (grid.get(row, 0) ?? '').slice(0, MAX_REPEATED_CHARS);
  return `Note on ${reference}${label && ` (${label})`}: ${text}`;
}
