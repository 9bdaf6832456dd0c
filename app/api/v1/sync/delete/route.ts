import { deletedSchema, deleteSyncedInput } from '@/lib/knowledge/sync/sync-schemas';
import { deleteSyncedItems } from '@/lib/knowledge/sync/synced-items';
import { route } from '@/lib/server/http/route';

export const POST = route({
  summary: 'Delete documents that a sync of one source put in a library',
  access: 'ingest',
  body: deleteSyncedInput,
  response: deletedSchema,
  handle: async ({ principal, call, body }) => ({ deleted: await deleteSyncedItems(principal, call, body) }),
});
