import type { z } from 'zod';
import { noteItems, type CallNotes } from '@/lib/access/attribution/call-notes';
import { librariesMatching, requireTool, type Principal } from '@/lib/access/rights/principal';
import { planQuery } from '@/lib/knowledge/indexing/query-plan';
import { wordTerms } from '@/lib/knowledge/indexing/word-terms';
import { Gate } from '@/lib/knowledge/segments/gate';
import { rankChunks } from '@/lib/knowledge/segments/rank';
import { inSnapshot, type Snapshot } from '@/lib/knowledge/segments/snapshot';
import { inLibraries, type Query } from '@/lib/platform/db/library-scope';
import { notFound } from '@/lib/platform/errors/problem';
import { isUuid } from '@/lib/platform/schemas/fields';
import { readPage, uuidCursor, type Page } from '@/lib/platform/schemas/paging';
import { itemColumns, presentItem, type Item, type ItemRow, type listItemsInput } from './item-schemas';

export type ItemFilter = z.infer<typeof listItemsInput> & { kind?: Item['kind']; q?: string };

const LIST_ITEMS = `
  SELECT ${itemColumns('i')} FROM item i
  WHERE i.library_uid = ANY ($1) AND ($2::uuid IS NULL OR i.collection_uid = $2) AND ($3::text IS NULL OR i.kind = $3)
    AND ($4::uuid IS NULL OR i.uid < $4) AND ($5::bigint[] IS NULL OR i.uid = ANY (ARRAY(SELECT item_uid FROM chunk WHERE id = ANY ($5))))
  ORDER BY i.uid DESC LIMIT $6`;

/** Titles may be sealed, so they are searched through the index, which holds them with every chunk. */
async function chunksWithAll(snapshot: Snapshot, words: string): Promise<number[]> {
  const required = planQuery(words, wordTerms(snapshot.languages))[0]?.scored;
  if (!required) return [];
  const gate = await Gate.load(snapshot, {}, required);
  const chunks = await rankChunks(snapshot, { words: [], perWord: 0, gate, unscored: true, limit: Infinity });
  return chunks.map(({ id }) => id);
}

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
  const { q } = filter;
  const chunkIds = q ? await inSnapshot(libraries, null, (snapshot) => chunksWithAll(snapshot, q)) : null;
  const values = [libraries, filter.collection_uid || null, filter.kind, uuidCursor(filter.cursor), chunkIds];
  return readPage(
    filter.limit,
    (take) => inLibraries(libraries, (query) => query<ItemRow>(LIST_ITEMS, [...values, take])),
    (row) => row.uid,
    (row) => present(noted(call, row)),
  );
}

export function listItems(principal: Principal, call: CallNotes, filter: ItemFilter): Promise<Page<Item>> {
  return readItemPage(principal, call, filter, presentItem);
}

/** The id of a memory that was consolidated finds the one that it went into. */
export function itemFinder(
  principal: Principal,
  call: CallNotes,
  uid: string,
): (query: Query) => Promise<ItemRow | undefined> {
  const text = `SELECT ${itemColumns('i')} FROM item i WHERE i.uid = coalesce((SELECT item_uid FROM item_alias WHERE uid = $1), $1) AND i.library_uid = ANY ($2)`;
  return async (query) => {
    const [row] = isUuid(uid) ? await query<ItemRow>(text, [uid, principal.libraries]) : [];
    return row && noted(call, row);
  };
}

export async function getItem(principal: Principal, call: CallNotes, uid: string): Promise<Item> {
  requireTool(principal, 'list_items');
  const row = await inLibraries(principal.libraries, itemFinder(principal, call, uid));
  if (!row) throw notFound('item');
  return presentItem(row);
}
