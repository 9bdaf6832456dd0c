import type { z } from 'zod';
import { noteItems, type CallNotes } from '@/lib/access/attribution/call-notes';
import { librariesMatching, requireTool, toolBarrier, type Principal } from '@/lib/access/rights/principal';
import { inLibraries, type Query } from '@/lib/platform/db/library-scope';
import { openText } from '@/lib/platform/db/sealed-content';
import { notFound } from '@/lib/platform/errors/problem';
import { isUuid } from '@/lib/platform/schemas/fields';
import { readList, uuidCursor, type Page, type RowWindow } from '@/lib/platform/schemas/paging';
import {
  itemColumns,
  presentItem,
  type Item,
  type ItemRow,
  type itemListQuery,
  type listItemsInput,
} from './item-schemas';
import { ITEMS_IN_SCOPE, pickItems, type ItemScope } from './pick-items';

export type ItemFilter = z.infer<typeof listItemsInput> &
  Pick<z.infer<typeof itemListQuery>, 'kind' | 'q' | 'page' | 'sort'>;

const LIST_ITEMS = `SELECT ${itemColumns('i')} FROM ${ITEMS_IN_SCOPE} ORDER BY i.uid DESC LIMIT $5 OFFSET $6`;
const COUNT_ITEMS = `SELECT count(*)::int AS total FROM ${ITEMS_IN_SCOPE}`;
const READ_ITEMS = `SELECT ${itemColumns('i')} FROM item i WHERE i.uid = ANY ($1::uuid[]) AND i.library_uid = ANY ($2) ORDER BY array_position($1, i.uid)`;

function noted(call: CallNotes, row: ItemRow): ItemRow {
  noteItems(call, [{ item_uid: row.uid, library_uid: row.library_uid }]);
  return row;
}

export async function readItemPage<T>(
  principal: Principal,
  call: CallNotes,
  filter: ItemFilter,
  present: (row: ItemRow) => T,
): Promise<Page<T>> {
  requireTool(principal, 'list_items');
  if (filter.q) requireTool(principal, 'search');
  const libraries = librariesMatching(principal, filter.library_uid);
  if (filter.collection_uid && !isUuid(filter.collection_uid)) return { data: [], next_cursor: null };
  const scope: ItemScope = [libraries, filter.collection_uid || null, filter.kind ?? null];
  const picked = filter.q || filter.sort ? await pickItems(scope, filter.q, filter.sort) : undefined;
  const read = <Row>(text: string, values: unknown[]): Promise<Row[]> =>
    inLibraries(libraries, (query) => query<Row>(text, values));

  function fetch({ take, skip, after }: RowWindow): Promise<ItemRow[]> {
    const last = uuidCursor(after)?.toLowerCase();
    if (!picked) return read(LIST_ITEMS, [...scope, last, take, skip]);
    return read(READ_ITEMS, [
      picked.filter((uid) => !last || uid < last).slice(skip, skip + take),
      libraries,
    ]);
  }
  return readList(filter, {
    fetch,
    count: async () =>
      picked?.length ?? (await read<{ total: number }>(COUNT_ITEMS, [...scope, null]))[0]?.total ?? 0,
    cursorOf: (row) => row.uid,
    present: (row) => present(noted(call, row)),
  });
}

export function listItems(principal: Principal, call: CallNotes, filter: ItemFilter): Promise<Page<Item>> {
  return readItemPage(principal, call, filter, presentItem);
}

/** The id of a memory that was consolidated finds the one that it went into. */
export function itemFinder(
  { libraries }: Pick<Principal, 'libraries'>,
  call: CallNotes,
  uid: string,
): (query: Query) => Promise<ItemRow | undefined> {
  const text = `SELECT ${itemColumns('i')} FROM item i WHERE i.uid = coalesce((SELECT item_uid FROM item_alias WHERE uid = $1), $1) AND i.library_uid = ANY ($2)`;
  return async (query) => {
    const [row] = isUuid(uid) ? await query<ItemRow>(text, [uid, libraries]) : [];
    return row && noted(call, row);
  };
}

export async function getItem(principal: Principal, call: CallNotes, uid: string): Promise<Item> {
  requireTool(principal, 'list_items');
  const row = await inLibraries(principal.libraries, itemFinder(principal, call, uid));
  if (!row) throw notFound('item');
  return presentItem(row);
}

/** By uid. A title shows only if the asker may list that item themselves. */
export async function titlesOf(principal: Principal, uids: string[]): Promise<Map<string, string>> {
  if (uids.length === 0 || toolBarrier(principal, 'list_items')) return new Map();
  const rows = await inLibraries(principal.libraries, (query) =>
    query<{ uid: string; title: string }>('SELECT uid, title FROM item WHERE uid = ANY ($1)', [uids]),
  );
  return new Map(rows.map(({ uid, title }) => [uid, openText(title)]));
}
