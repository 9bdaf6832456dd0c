import type { z } from 'zod';
import { requireAttribution } from '@/lib/access/attribution/attribution';
import type { CallNotes } from '@/lib/access/attribution/call-notes';
import { textsOf } from '@/lib/access/exposure/find-secrets';
import { requireNoLiveSecret } from '@/lib/access/exposure/refuse-secrets';
import { requireScope, requireUnlimitedTools, type Principal } from '@/lib/access/rights/principal';
import { indexEntry } from '@/lib/index/entry/terms';
import { serverTermHasher } from '@/lib/index/entry/write';
import type { Query } from '@/lib/platform/db/library-scope';
import { openText, sealText } from '@/lib/platform/db/sealed-content';
import { onlyRow } from '@/lib/platform/db/statements';
import { Problem } from '@/lib/platform/errors/problem';
import { auditItems } from './audit-items';
import { changeItem } from './change-item';
import { dropEmptyCollections, ensureCollection } from './collections';
import { passagesAfter } from './get-chunk';
import { itemColumns, presentItem, type Item, type ItemRow, type updateItemInput } from './item-schemas';
import { itemFinder } from './list-items';
import { insertChunks, retireChunks, tallied, type PlacedEntry } from './write-chunks';

const CHUNKS_AT_ONCE = 50;

/** The index holds an item's title and collection with each of its chunks, so they are all indexed again. */
function reindex(query: Query, item: ItemRow): Promise<void> {
  const title = openText(item.title);
  return tallied(query, item.library_uid, async (tally) => {
    const passages = await passagesAfter(query, item.uid, -1, item.chunk_count);
    await retireChunks(query, item.uid, tally);
    for (let at = 0; at < passages.length; at += CHUNKS_AT_ONCE) {
      const entries: PlacedEntry[] = [];
      for (const { chunk_uid, position, text, ...location } of passages.slice(at, at + CHUNKS_AT_ONCE)) {
        const entry = await indexEntry({ text, location }, title, serverTermHasher());
        entries.push({ ...entry, uid: chunk_uid, item_uid: item.uid, title, position });
      }
      await insertChunks(query, item.library_uid, entries, tally);
    }
  });
}

/** Renames a document or moves it to another collection. It keeps its source_ref, and its chunks their uids. */
export async function updateItem(
  principal: Principal,
  call: CallNotes,
  uid: string,
  input: z.infer<typeof updateItemInput>,
): Promise<Item> {
  requireScope(principal, 'write');
  requireUnlimitedTools(principal, 'rename or move a document');
  await requireNoLiveSecret(principal.user, 'document', textsOf(input));
  return changeItem(principal, 'item', itemFinder(principal, call, uid), async (query, item) => {
    if (item.kind !== 'document')
      throw new Problem('CONFLICT', 'Only a document can be renamed or moved, and this is a memory.');
    requireAttribution(principal, call, 'ingest');
    const title = input.title?.trim() ?? openText(item.title);
    const collectionUid =
      input.collection === undefined
        ? item.collection_uid
        : input.collection && (await ensureCollection(query, item.library_uid, input.collection));
    if (title === openText(item.title) && collectionUid === item.collection_uid) return presentItem(item);

    const updated = onlyRow(
      await query<ItemRow>(
        `UPDATE item i SET title = $2, collection_uid = $3, updated_at = now() WHERE uid = $1 RETURNING ${itemColumns('i')}`,
        [item.uid, sealText(title), collectionUid],
      ),
    );
    await reindex(query, updated);
    await dropEmptyCollections(query, [item.collection_uid]);
    await auditItems(query, principal, { action: 'item_update', outcome: 'updated' }, item.library_uid, [
      item,
    ]);
    return presentItem(updated);
  });
}
