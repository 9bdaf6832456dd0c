import type { StoredText } from '@/lib/index/entry/upkeep';
import { passageOf, type Passage } from '@/lib/index/entry/write';
import { readChunkRows, type ChunkRow } from '@/lib/knowledge/items/chunk-rows';
import { readItemFacts } from '@/lib/knowledge/items/item-facts';
import { presentLocation } from '@/lib/knowledge/items/item-schemas';
import type { Query } from '@/lib/platform/db/library-scope';
import { openText } from '@/lib/platform/db/sealed-content';

const opened = ({ text, location }: ChunkRow) => ({
  text: openText(text),
  location: presentLocation(location),
});

/** What the index is rebuilt from. */
export function storedText(query: Query): StoredText {
  const factsOf = (uids: string[]) => readItemFacts(query, uids);
  return {
    factsOf,
    async chunks(ids) {
      const rows = [...(await readChunkRows(query, ids))].sort(([a], [b]) => a - b);
      const items = await factsOf(rows.map(([, row]) => row.item_uid));
      const titleOf = (row: ChunkRow): string => items.get(row.item_uid)?.title ?? '';
      return rows.map(([id, row]) => ({ ...opened(row), id, source: row.item_uid, title: titleOf(row) }));
    },
  };
}

/** What the model embeds, by chunk id. A chunk that has been deleted is left out. */
export async function readPassages(query: Query, ids: number[]): Promise<Map<number, Passage>> {
  const passage = (row: ChunkRow): Passage =>
    passageOf(row.kind === 'document' ? openText(row.title) : '', opened(row));
  return new Map([...(await readChunkRows(query, ids))].map(([id, row]) => [id, passage(row)]));
}
