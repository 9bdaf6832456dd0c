'use client';

import type { ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { CONTROL, Options } from '@/components/ui/form';
import { capitalised } from '@/components/ui/format';
import { SearchBox } from '@/components/ui/search-box';
import { Empty } from '@/components/ui/status';
import { Grid, reversed, type Column } from './grid';
import { ListingStatus, Pager } from './listing-parts';
import { BulkOutcome, SelectionBar, useSelection, type Bulk, type Selection } from './selection';
import { useListing, type Listing, type ListingSource } from './use-listing';

export interface Filter {
  /** The route's query parameter. */
  name: string;
  label: string;
  /** What to call the choice of no filter. */
  any: string;
  options: [value: string, label: string][];
  /** The options are loaded, so the URL's value counts even before they have come. It is not shown while there are none. */
  growing?: boolean;
}

interface DataTableProps<T> extends ListingSource<T> {
  /** A plural noun, such as "tokens". */
  label: string;
  /** The singular, where it is not the label without its last letter. */
  noun?: string;
  keyOf(row: T): string;
  /** The first names the row. Those that are falsy are left out. */
  columns: (Column<T> | false | undefined)[];
  filters?: Filter[];
  searchable?: boolean;
  actions?(row: T, selection: Selection<T>): ReactNode;
  bulk?: Bulk<T>;
  /** Shown in place of it all when there is nothing to list, even without a search or a filter. */
  empty: ReactNode;
}

function totalOf({ data, page, pageSize }: Listing<unknown>, label: string, noun: string): string {
  if (!data) return '';
  if (data.total === undefined) return `More than ${(page * pageSize).toLocaleString('en')} ${label}`;
  return `${data.total.toLocaleString('en')} ${data.total === 1 ? noun : label}`;
}

/** Every long list of the console: it has a total and pages, and is searched, sorted and filtered on the server. */
export function DataTable<T>(props: DataTableProps<T>): ReactNode {
  const { label, noun = label.slice(0, -1), keyOf, filters = [], searchable = true, actions, bulk } = props;
  const columns = props.columns.filter((column) => !!column);
  const listing = useListing(props, {
    ...(searchable && { q: 'any' }),
    sort: columns.flatMap(({ sort }) => (sort ? [sort, reversed(sort)] : [])),
    ...Object.fromEntries(
      filters.map(({ name, options, growing }) => [name, growing ? 'any' : options.map(([value]) => value)]),
    ),
  });
  const { data, view, change, changing } = listing;
  const rows = data?.data ?? [];
  const selection = useSelection(keyOf, bulk, rows);
  const narrowing = ['q', ...filters.map(({ name }) => name)].filter((name) => view[name]);
  const isEmpty = data && rows.length === 0 && narrowing.length === 0 && !changing && !listing.error;
  const clear = (
    <Button onClick={() => change(Object.fromEntries(narrowing.map((name) => [name, undefined])))}>
      Show all {label}
    </Button>
  );

  return (
    <div
      role="group"
      aria-label={`List of ${label}`}
      aria-busy={changing}
      tabIndex={-1}
      className="grid gap-3 outline-none"
    >
      {!isEmpty && (searchable || filters.length > 0) && (
        <div className="flex flex-wrap gap-2">
          {searchable && (
            <div className="grow-[3] basis-56">
              <SearchBox
                label={`Search ${label}`}
                value={view.q ?? ''}
                onChange={(q) => change({ q }, { replace: true })}
              />
            </div>
          )}
          {filters
            .filter(({ options }) => options.length > 0)
            .map(({ name, label: filterLabel, any, options }) => (
              <select
                key={name}
                aria-label={filterLabel}
                className={`${CONTROL} grow basis-36`}
                value={view[name]}
                onChange={({ target }) => change({ [name]: target.value })}
              >
                <Options options={[['', any], ...options]} />
              </select>
            ))}
        </div>
      )}
      <BulkOutcome outcome={selection.outcome} />
      {!isEmpty && (
        <div className={`flex flex-wrap items-center justify-between gap-2 ${bulk ? 'min-h-8' : ''}`}>
          <p role="status" className="text-muted">
            {totalOf(listing, label, noun)}
          </p>
          {bulk && <SelectionBar selection={selection} bulk={bulk} onPage={rows} />}
        </div>
      )}
      <ListingStatus listing={listing} label={label} />
      {isEmpty && props.empty}
      {data && rows.length === 0 && narrowing.length > 0 && (
        <Empty title={`No ${label} match`} action={clear} />
      )}
      {rows.length > 0 && (
        <Grid
          {...{ rows, keyOf, columns, actions, bulk, selection }}
          label={capitalised(label)}
          sort={view.sort ?? ''}
          onSort={(sort) => change({ sort })}
        />
      )}
      <Pager listing={listing} />
    </div>
  );
}
