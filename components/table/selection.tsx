'use client';

import { useState, type ComponentProps, type ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { FormDialog } from '@/components/ui/dialog';
import { Faults, Notice } from '@/components/ui/status';

const MAX_NAMED = 10;

/** What can be done to several rows at once. */
export interface Bulk<T> {
  nameOf(row: T): string;
  may(row: T): boolean;
  actions(selection: Selection<T>): ReactNode;
}

export interface Selection<T> {
  rows: T[];
  has(row: T): boolean;
  set(rows: T[], selected: boolean): void;
  /**
   * Does the work for each row, and gives the results of those that succeeded. One that fails does not stop
   * the others, and stays selected. `report` words how many succeeded.
   */
  each<Result>(work: (row: T) => Promise<Result>, report: (amount: number) => string): Promise<Result[]>;
  /** How far `each` has come. */
  progress?: number;
  outcome?: { report: string | false; faults: string[] };
}

/** A selection outlasts a search and the turning of a page. */
export function useSelection<T>(
  keyOf: (row: T) => string,
  bulk: Bulk<T> | undefined,
  onPage: T[],
): Selection<T> {
  const [picked, setPicked] = useState<T[]>([]);
  const [{ progress, outcome }, setRun] = useState<Pick<Selection<T>, 'progress' | 'outcome'>>({});
  const current = new Map(onPage.map((row) => [keyOf(row), row]));
  const rows = picked.map((row) => current.get(keyOf(row)) ?? row).filter((row) => bulk?.may(row));
  if (rows.length < picked.length) setPicked(rows);
  const keys = new Set(rows.map(keyOf));

  function set(some: T[], selected: boolean): void {
    const changed = new Set(some.map(keyOf));
    setPicked((all) => [...all.filter((row) => !changed.has(keyOf(row))), ...(selected ? some : [])]);
  }
  async function each<Result>(
    work: (row: T) => Promise<Result>,
    report: (amount: number) => string,
  ): Promise<Result[]> {
    const [done, results, faults] = [[] as T[], [] as Result[], [] as string[]];
    for (const [index, row] of rows.entries()) {
      setRun({ progress: index });
      try {
        results.push(await work(row));
        done.push(row);
      } catch (error) {
        faults.push(`${bulk?.nameOf(row)}: ${(error as Error).message}`);
      }
    }
    set(done, false);
    setRun({ outcome: { report: done.length > 0 && report(done.length), faults } });
    return results;
  }
  return { rows, has: (row) => keys.has(keyOf(row)), set, each, progress, outcome };
}

export function SelectionBar<T>({
  selection,
  bulk,
  onPage,
}: {
  selection: Selection<T>;
  bulk: Bulk<T>;
  onPage: T[];
}): ReactNode {
  const { rows, has, set } = selection;
  const elsewhere = rows.length - onPage.filter(has).length;
  return (
    rows.length > 0 && (
      <div className="flex flex-wrap items-center gap-2">
        <span role="status" className="font-medium">
          {rows.length} selected{elsewhere > 0 && `, ${elsewhere} not on this page`}
        </span>
        {bulk.actions(selection)}
        <Button look="quiet" onClick={() => set(rows, false)}>
          Clear selection
        </Button>
      </div>
    )
  );
}

export function BulkOutcome({ outcome }: Pick<Selection<unknown>, 'outcome'>): ReactNode {
  return (
    outcome && (
      <>
        {outcome.report && <Notice tone="good">{outcome.report}</Notice>}
        <Faults label="Rows that failed" faults={outcome.faults} />
      </>
    )
  );
}

/** Asks before something is done to the selected rows, and names them. */
export function BulkDialog<T>({
  selection: { rows, progress },
  describe,
  children,
  ...dialog
}: ComponentProps<typeof FormDialog> & { selection: Selection<T>; describe(row: T): ReactNode }): ReactNode {
  const [all, setAll] = useState(false);
  return (
    <FormDialog {...dialog}>
      <ul className="list-disc ps-4">
        {rows.slice(0, all ? undefined : MAX_NAMED).map((row, index) => (
          <li key={index}>{describe(row)}</li>
        ))}
      </ul>
      {rows.length > MAX_NAMED && (
        <div>
          <Button aria-expanded={all} onClick={() => setAll(!all)}>
            {all ? 'Show fewer' : `Show the other ${rows.length - MAX_NAMED}`}
          </Button>
        </div>
      )}
      {children}
      {progress !== undefined && (
        <p role="status" className="text-muted">
          {progress} of {rows.length} done. Keep this page open.
        </p>
      )}
    </FormDialog>
  );
}
