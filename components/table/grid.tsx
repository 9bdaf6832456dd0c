'use client';

import { ArrowDownIcon, ArrowUpIcon, ChevronsUpDownIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Bulk, Selection } from './selection';

export interface Column<T> {
  header: string;
  cell(row: T): ReactNode;
  /** The route's `sort` for the first click, such as "name" or "-last_used". The second click reverses it. */
  sort?: string;
  /** Where the table is too narrow for columns, a cell is shown after its header, unless it speaks for itself. */
  selfEvident?: boolean;
}

export const reversed = (sort: string): string => (sort.startsWith('-') ? sort.slice(1) : `-${sort}`);

interface GridProps<T> {
  label: string;
  rows: T[];
  keyOf(row: T): string;
  /** The first names the row. */
  columns: Column<T>[];
  actions?(row: T, selection: Selection<T>): ReactNode;
  bulk?: Bulk<T>;
  selection: Selection<T>;
  sort: string;
  onSort(sort: string | undefined): void;
}

// In a narrow place each row becomes a card, and the header a line of sort buttons.
const ROW = 'flex flex-wrap items-center gap-x-4 gap-y-1 px-3 py-2 @3xl:table-row';
const CELL = '@3xl:table-cell @3xl:px-3 @3xl:py-2';

function Header<T>({
  column: { header, sort: first },
  sort,
  onSort,
}: { column: Column<T> } & Pick<GridProps<T>, 'sort' | 'onSort'>): ReactNode {
  const look = `${CELL} text-start font-medium whitespace-nowrap`;
  if (!first)
    return (
      <th scope="col" className={`${look} @max-3xl:sr-only`}>
        {header}
      </th>
    );
  const direction =
    sort !== first && sort !== reversed(first)
      ? undefined
      : sort.startsWith('-')
        ? 'descending'
        : 'ascending';
  const Arrow = { none: ChevronsUpDownIcon, ascending: ArrowUpIcon, descending: ArrowDownIcon }[
    direction ?? 'none'
  ];
  return (
    <th scope="col" aria-sort={direction} className={`${look} aria-[sort]:text-ink`}>
      <button
        type="button"
        className="flex min-h-6 items-center gap-1 hover:text-ink"
        onClick={() => onSort(!direction ? first : sort === first ? reversed(first) : undefined)}
      >
        {header} <Arrow />
      </button>
    </th>
  );
}

function Tick({
  label,
  checked,
  onChange,
}: {
  label: string;
  checked: boolean;
  onChange(checked: boolean): void;
}): ReactNode {
  return (
    <input
      type="checkbox"
      className="block size-4"
      aria-label={label}
      checked={checked}
      onChange={({ target }) => onChange(target.checked)}
    />
  );
}

export function Grid<T>({
  label,
  rows,
  keyOf,
  columns,
  actions,
  bulk,
  selection,
  ...order
}: GridProps<T>): ReactNode {
  const [lead, ...others] = columns;
  const selectable = rows.filter((row) => bulk?.may(row));
  const ticks = selectable.length > 0;
  return (
    <div className="@container rounded-lg border">
      <table aria-label={label} className="block w-full @3xl:table">
        <thead
          className={`block border-b text-[0.8125rem] text-muted @3xl:table-header-group ${ticks || columns.some(({ sort }) => sort) ? '' : '@max-3xl:sr-only'}`}
        >
          <tr className={ROW}>
            {ticks && (
              <td className={`${CELL} w-4 @3xl:pe-0`}>
                <Tick
                  label="Select all on this page"
                  checked={selectable.every(selection.has)}
                  onChange={(on) => selection.set(selectable, on)}
                />
              </td>
            )}
            {columns.map((column) => (
              <Header key={column.header} column={column} {...order} />
            ))}
            {actions && (
              <th scope="col" className="relative">
                <span className="sr-only">Actions</span>
              </th>
            )}
          </tr>
        </thead>
        <tbody className="block divide-y @3xl:table-row-group">
          {rows.map((row) => (
            <tr key={keyOf(row)} className={`${ROW} ${selection.has(row) ? 'bg-accent-soft' : ''}`}>
              {ticks && (
                <td className={`${CELL} w-4 @3xl:pe-0`}>
                  {bulk?.may(row) && (
                    <Tick
                      label={`Select ${bulk.nameOf(row)}`}
                      checked={selection.has(row)}
                      onChange={(on) => selection.set([row], on)}
                    />
                  )}
                </td>
              )}
              <th
                scope="row"
                className={`${CELL} w-[calc(100%-2rem)] grow text-start font-normal @3xl:w-auto @3xl:min-w-48`}
              >
                {lead?.cell(row)}
              </th>
              {others.map(({ header, cell, selfEvident }) => (
                <td
                  key={header}
                  data-label={selfEvident ? undefined : `${header}: `}
                  className={`${CELL} text-[0.8125rem] before:text-muted @max-3xl:before:content-[attr(data-label)] @max-3xl:empty:hidden @3xl:max-w-56 @3xl:min-w-28`}
                >
                  {cell(row)}
                </td>
              ))}
              {actions && (
                <td className={`${CELL} ms-auto @3xl:w-px`}>
                  <div className="flex flex-wrap items-center justify-end gap-2 @3xl:w-max @3xl:max-w-72 @3xl:ms-auto">
                    {actions(row, selection)}
                  </div>
                </td>
              )}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
