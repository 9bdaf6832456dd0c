import { syncProgressSchema, syncTarget } from '@/lib/knowledge/sync/sync-schemas';
import { syncProgress } from '@/lib/knowledge/sync/synced-items';
import { route } from '@/lib/server/http/route';

export const GET = route({
  summary: "Count a source's files that are still to be read",
  access: 'ingest',
  query: syncTarget,
  response: syncProgressSchema,
  handle: ({ principal, query }) => syncProgress(principal, query),
});
