import type { z } from 'zod';
import { librariesMatching, requireTool, type Principal } from '@/lib/access/rights/principal';
import { openText } from '@/lib/platform/db/sealed-content';
import { inLibraries } from '@/lib/platform/db/library-scope';
import { readPage, uuidCursor, type Page } from '@/lib/platform/schemas/paging';
import type { Collection, listCollectionsInput } from './item-schemas';

const LIST_COLLECTIONS = `
  SELECT c.uid, c.library_uid, c.name, (SELECT count(*)::int FROM item WHERE collection_uid = c.uid) AS item_count
  FROM collection c WHERE c.library_uid = ANY ($1) AND ($2::uuid IS NULL OR c.uid > $2)
    AND EXISTS (SELECT FROM item WHERE collection_uid = c.uid) ORDER BY c.uid LIMIT $3`;

/** A collection is made by naming it on ingest, and is listed while it holds an item. */
export function listCollections(
  principal: Principal,
  filter: z.infer<typeof listCollectionsInput>,
): Promise<Page<Collection>> {
  requireTool(principal, 'list_collections');
  const libraries = librariesMatching(principal, filter.library_uid);
  const cursor = uuidCursor(filter.cursor);
  const fetch = (take: number): Promise<Collection[]> =>
    inLibraries(libraries, (query) => query<Collection>(LIST_COLLECTIONS, [libraries, cursor, take]));
  return readPage(
    filter.limit,
    fetch,
    (row) => row.uid,
    (row) => ({ ...row, name: openText(row.name) }),
  );
}
