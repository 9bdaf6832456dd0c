import type { z } from 'zod';
import { noteItems, type CallNotes } from '@/lib/access/attribution/call-notes';
import { requireTool, type Principal } from '@/lib/access/rights/principal';
import { inLibraries, type Query } from '@/lib/platform/db/library-scope';
import { openText } from '@/lib/platform/db/sealed-content';
import { notFound } from '@/lib/platform/errors/problem';
import { isUuid } from '@/lib/platform/schemas/fields';
import {
  DEFAULT_PAGE_SIZE,
  numberCursor,
  readList,
  type Page,
  type NumberedPageQuery,
  type RowWindow,
} from '@/lib/platform/schemas/paging';
import {
  itemColumns,
  presentItem,
  presentLocation,
  type chunkSchema,
  type ItemRow,
  type Passage,
} from './item-schemas';
import { itemFinder } from './list-items';

interface ChunkRow extends ItemRow {
  chunk_uid: string;
  text: string;
  position: number;
  location: string | null;
  previous_chunk_uid: string | null;
  next_chunk_uid: string | null;
}

const FIND_CHUNK = `
  SELECT ${itemColumns('i')}, c.uid AS chunk_uid, c.text, c.position, c.location,
    (SELECT uid FROM chunk WHERE item_uid = c.item_uid AND position = c.position - 1) AS previous_chunk_uid,
    (SELECT uid FROM chunk WHERE item_uid = c.item_uid AND position = c.position + 1) AS next_chunk_uid
  FROM chunk c JOIN item i ON i.uid = c.item_uid WHERE c.uid = $1 AND c.library_uid = ANY ($2)`;

export async function getChunk(
  principal: Principal,
  call: CallNotes,
  uid: string,
): Promise<z.infer<typeof chunkSchema>> {
  requireTool(principal, 'get_chunk');
  const { libraries } = principal;
  const [row] = isUuid(uid)
    ? await inLibraries(libraries, (query) => query<ChunkRow>(FIND_CHUNK, [uid, libraries]))
    : [];
  if (!row) throw notFound('chunk');
  const item = presentItem(row);
  noteItems(call, [{ item_uid: item.uid, library_uid: item.library_uid }]);
  return {
    ...presentPassage(row),
    item_uid: item.uid,
    item_title: item.title,
    library_uid: item.library_uid,
    source_ref: item.source_ref,
    item,
    previous_chunk_uid: row.previous_chunk_uid,
    next_chunk_uid: row.next_chunk_uid,
  };
}

type Place = Pick<ChunkRow, 'position'> & { item_uid: string };

export async function placeOfChunk(query: Query, uid: string): Promise<Place | undefined> {
  const text = 'SELECT item_uid, position FROM chunk WHERE uid = $1';
  return isUuid(uid) ? (await query<Place>(text, [uid]))[0] : undefined;
}

/** The item's uid for a chunk's. Anything else is given back. */
export async function itemOfHit(principal: Principal, id: string): Promise<string> {
  return (await inLibraries(principal.libraries, (query) => placeOfChunk(query, id)))?.item_uid ?? id;
}

/** Up to `count` passages that follow the position `after`. */
export async function passagesAfter(
  query: Query,
  itemUid: string,
  after: number,
  count: number,
): Promise<Passage[]> {
  const text =
    'SELECT uid AS chunk_uid, text, position, location FROM chunk WHERE item_uid = $1 AND position > $2 ORDER BY position LIMIT $3';
  return (await query<ChunkRow>(text, [itemUid, after, count])).map(presentPassage);
}

/** An item's text, in order. */
export function listChunks(
  principal: Principal,
  call: CallNotes,
  itemUid: string,
  asked: NumberedPageQuery,
): Promise<Page<Passage>> {
  requireTool(principal, 'get_chunk');
  let total = 0;
  const fetch = ({ take, skip, after }: RowWindow): Promise<Passage[]> =>
    inLibraries(principal.libraries, async (query) => {
      const item = await itemFinder(principal, call, itemUid)(query);
      if (!item) throw notFound('item');
      total = item.chunk_count;
      return passagesAfter(query, item.uid, numberCursor(after) ?? skip - 1, take);
    });
  return readList(asked, {
    fetch,
    count: async () => total,
    cursorOf: (passage) => String(passage.position),
    present: (passage) => passage,
  });
}

/** The number of the page of `listChunks` that has this chunk, or undefined if the item lacks it. */
export async function pageOfChunk(
  principal: Principal,
  itemUid: string,
  chunkUid: string,
): Promise<number | undefined> {
  requireTool(principal, 'get_chunk');
  const place = await inLibraries(principal.libraries, (query) => placeOfChunk(query, chunkUid));
  return place?.item_uid === itemUid ? Math.floor(place.position / DEFAULT_PAGE_SIZE) + 1 : undefined;
}

function presentPassage({ chunk_uid, text, position, location }: ChunkRow): Passage {
  return { chunk_uid, text: openText(text), position, ...presentLocation(location) };
}
