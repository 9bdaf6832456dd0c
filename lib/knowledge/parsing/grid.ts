import type { Block, Location } from './document';
import { tableReader } from './table';

const MAX_EMPTY_CELLS = 50;
/** A long merged cell is given whole once, and only its start in each further row. */
const MAX_REPEATED_CHARS = 200;

interface Row {
  columns: number[];
  texts: string[];
}

/** A table whose cells come with their row and column, from 0, and may be merged. */
export class Grid {
  private readonly rows = new Map<number, Row>();
  private readonly merges: { row: number; column: number; lastRow: number }[] = [];

  set(row: number, column: number, text: string): void {
    if (!text.trim()) return;
    const cells = this.rows.get(row) ?? { columns: [], texts: [] };
    cells.columns.push(column);
    cells.texts.push(text);
    this.rows.set(row, cells);
  }

  get(row: number, column: number): string | undefined {
    const cells = this.rows.get(row);
    return cells?.texts[cells.columns.indexOf(column)];
  }

  /** The cell belongs to each row down to `lastRow`. One that is merged across needs nothing: its columns stay empty. */
  mergeDown(row: number, column: number, lastRow: number): void {
    if (lastRow > row) this.merges.push({ row, column, lastRow });
  }

  blocks(location?: Location): Block[] {
    const toBlock = tableReader(location);
    const waiting = this.merges.sort((a, b) => b.row - a.row);
    let active: { column: number; lastRow: number; text: string }[] = [];
    return [...this.rows]
      .sort(([a], [b]) => a - b)
      .map(([number, { columns, texts }]) => {
        for (let next = waiting.at(-1); next && next.row < number; next = waiting.at(-1)) {
          const text = this.get(next.row, next.column)?.slice(0, MAX_REPEATED_CHARS);
          if (text) active.push({ ...next, text });
          waiting.pop();
        }
        active = active.filter(({ lastRow }) => lastRow >= number);
        const filled = new Map(active.map(({ column, text }) => [column, text]));
        columns.forEach((column, index) => filled.set(column, texts[index] as string));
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
