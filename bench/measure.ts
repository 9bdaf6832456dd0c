function percentile(values: number[], fraction: number): number {
  return (
    values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * fraction))] ?? NaN
  );
}

export const median = (values: number[]): number => percentile(values, 0.5);

export async function timed(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

/** Prints a figure beside its target. A miss makes the run exit 1. */
export function judge(name: string, value: number, bound: 'at least' | 'at most', target: number): void {
  const met = bound === 'at least' ? value >= target : value <= target;
  console.log(
    `${met ? 'met   ' : 'MISSED'} ${name}: ${Number(value.toPrecision(4))} (target: ${bound} ${target})`,
  );
  if (!met) process.exitCode = 1;
}

const ROUNDS = 3;

export function mapValues<Name extends string, From, To>(
  record: Record<Name, From>,
  change: (value: From, name: Name) => To,
): Record<Name, To> {
  return Object.fromEntries(
    Object.entries<From>(record).map(([name, value]) => [name, change(value, name as Name)]),
  ) as Record<Name, To>;
}

/** Measures each side in turn, round after round, so that a slow minute on the machine falls on all of them. */
export async function alternate<Name extends string, Side, Result>(
  sides: Record<Name, Side>,
  measure: (side: Side) => Promise<Result>,
): Promise<Record<Name, Result[]>> {
  const results = mapValues(sides, (): Result[] => []);
  for (let round = 0; round < ROUNDS; round++)
    for (const name of Object.keys(sides) as Name[]) results[name].push(await measure(sides[name]));
  return results;
}

const TURN_QUERIES = 20;

/** As `alternate`, in short turns of a few queries each, after one round to warm up. Gives all of each side's times. */
export async function alternateQueries<Name extends string, Query>(
  sides: Record<Name, (queries: Query[]) => Promise<number[]>>,
  queries: Query[],
): Promise<Record<Name, number[]>> {
  const times = mapValues(sides, (): number[] => []);
  for (let round = 0; round <= ROUNDS; round++) {
    for (let at = 0; at < queries.length; at += TURN_QUERIES) {
      for (const name of Object.keys(sides) as Name[]) {
        const taken = await sides[name](queries.slice(at, at + TURN_QUERIES));
        if (round > 0) times[name].push(...taken);
      }
    }
  }
  return times;
}

export const latencyColumns = (milliseconds: number[]): Record<string, number> => ({
  'median ms': median(milliseconds),
  'p99 ms': percentile(milliseconds, 0.99),
});

/** Prints Markdown, so that a table goes into the manual as it is. Every row has a cell for every column. */
export function printTable(title: string, rows: Record<string, Record<string, number | string>>): void {
  const columns = [...new Set(Object.values(rows).flatMap((row) => Object.keys(row)))];
  const shown = (cell: number | string = ''): string =>
    typeof cell === 'number' ? cell.toLocaleString('en', { maximumSignificantDigits: 3 }) : cell;
  const header = [title, ...columns];
  const body = Object.entries(rows).map(([name, row]) => [
    name,
    ...columns.map((column) => shown(row[column])),
  ]);
  const widths = header.map((_, index) =>
    Math.max(3, ...[header, ...body].map((cells) => cells[index]?.length ?? 0)),
  );
  const line = (cells: string[]): string =>
    `| ${cells.map((cell, index) => cell.padEnd(widths[index] ?? 0)).join(' | ')} |`;
  console.log(['', ...[header, widths.map((width) => '-'.repeat(width)), ...body].map(line), ''].join('\n'));
}
