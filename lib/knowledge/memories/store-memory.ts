import { indexEntry } from '@/lib/index/entry/terms';
import { serverTermHasher } from '@/lib/index/entry/write';
import { tagsAsTitle } from '@/lib/knowledge/items/item-facts';
import { itemColumns, type ItemRow } from '@/lib/knowledge/items/item-schemas';
import { insertChunks, placeEntries, retireChunks, type Tally } from '@/lib/knowledge/items/write-chunks';
import type { Query } from '@/lib/platform/db/library-scope';
import { sealJson, sealText } from '@/lib/platform/db/sealed-content';
import { onlyRow } from '@/lib/platform/db/statements';
import { chunksOf } from '@/lib/reading/files/chunker';
import { presentMemory, type Memory, type MemoryDetails } from './memory-schemas';

const TITLE_CHARS = 80;

function titleOf(content: string): string {
  const characters = [
    ...content
      .slice(0, 4 * TITLE_CHARS)
      .replace(/\s+/g, ' ')
      .trim(),
  ];
  return characters.length > TITLE_CHARS
    ? `${characters.slice(0, TITLE_CHARS - 1).join('')}…`
    : characters.join('');
}

// Its source key is its uid, which no file's key can equal, so an ingest never replaces a memory.
const UPSERT_MEMORY = `
  INSERT INTO item AS i (uid, library_uid, author_id, kind, title, source_ref, source_key, details, size_bytes, chunk_count)
  VALUES ($1::uuid, $2, $3, 'memory', $4, $5, $1::text, $6, $7, $8)
  ON CONFLICT (uid) DO UPDATE SET title = $4, details = $6, size_bytes = $7, chunk_count = $8, updated_at = now()
  RETURNING ${itemColumns('i')}`;

/** Writes a new or changed memory and indexes it, in the caller's transaction. It is short, so no job is needed. */
export async function storeMemory(
  query: Query,
  item: Pick<ItemRow, 'uid' | 'library_uid' | 'author_id'>,
  details: MemoryDetails,
  tally: Tally,
): Promise<Memory> {
  const entries = await Promise.all(
    chunksOf(details.content).map((chunk) =>
      indexEntry(chunk, tagsAsTitle(details.tags), serverTermHasher()),
    ),
  );
  await retireChunks(query, item.uid, tally);
  const sealed = [sealText(titleOf(details.content)), sealText(`memory:${item.uid}`), sealJson(details)];
  const row = onlyRow(
    await query<ItemRow>(UPSERT_MEMORY, [
      item.uid,
      item.library_uid,
      item.author_id,
      ...sealed,
      Buffer.byteLength(details.content),
      entries.length,
    ]),
  );
  await insertChunks(query, item.library_uid, placeEntries({ uid: item.uid, title: '' }, entries), tally);
  return presentMemory(row);
}
