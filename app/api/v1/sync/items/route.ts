import { syncedItemSchema, syncedItemsQuery } from '@/lib/knowledge/sync/sync-schemas';
import { listSyncedItems } from '@/lib/knowledge/sync/synced-items';
import { pageOf } from '@/lib/platform/schemas/paging';
import { route } from '@/lib/server/http/route';

export const GET = route({
  summary: 'List the documents that a sync of one source put in a library',
  access: 'ingest',
  query: syncedItemsQuery,
  response: pageOf(syncedItemSchema),
  handle: ({ principal, query }) => listSyncedItems(principal, query),
});
