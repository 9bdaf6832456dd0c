import type { StoredText } from '@/lib/index/entry/upkeep';
import { passageOf, type Passage } from '@/lib/index/entry/write';
import { readItemFacts } from '@/lib/knowledge/items/item-facts';
import { presentLocation } from '@/lib/knowledge/items/item-schemas';
import type { Query } from '@/lib/platform/db/library-scope';
import { openText } from '@/lib/platform/db/sealed-content';

interface ChunkRow {
  id: string;
  item_uid: string;
  text: string;
  location: string | null;
  /** A memory has none. */
  title: string | null;
}

const READ_CHUNKS = `
  SELECT found.* FROM unnest($1::bigint[]) wanted(id), LATERAL (
    SELECT c.id, c.item_uid, c.text, c.location, CASE WHEN i.kind = 'document' THEN i.title END AS title
    FROM chunk c JOIN item i ON i.uid = c.item_uid WHERE c.id = wanted.id LIMIT 1) found`;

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
      const rows = await query<ChunkRow>(READ_CHUNKS, [ids]);
      const items = await factsOf(rows.map((row) => row.item_uid));
      return rows
        .map((row) => ({
          ...opened(row),
          id: Number(row.id),
          source: row.item_uid,
          title: items.get(row.item_uid)?.title ?? '',
        }))
        .sort((a, b) => a.id - b.id);
    },
  };
}

/** What the model embeds, by chunk id. A chunk that has been deleted is left out. */
export async function readPassages(query: Query, ids: number[]): Promise<Map<number, Passage>> {
  const rows = await query<ChunkRow>(READ_CHUNKS, [ids]);
  return new Map(
    rows.map((row) => [Number(row.id), passageOf(row.title ? openText(row.title) : '', opened(row))]),
  );
}
