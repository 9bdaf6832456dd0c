import { compareFiles } from '@/lib/knowledge/sync/compare-files';
import { compareInput, comparisonsSchema } from '@/lib/knowledge/sync/sync-schemas';
import { route } from '@/lib/server/http/route';

export const POST = route({
  summary: "Find out which of a source's files need sending",
  access: 'ingest',
  body: compareInput,
  response: comparisonsSchema,
  handle: async ({ principal, body }) => ({ files: await compareFiles(principal, body) }),
});
