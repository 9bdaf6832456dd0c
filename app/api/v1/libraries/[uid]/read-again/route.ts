import { readAgainSchema, readLibraryAgain } from '@/lib/knowledge/ingest/read-again';
import { route } from '@/lib/server/http/route';

export const POST = route({
  summary: "Read a library's documents again from their originals",
  access: 'ingest',
  response: readAgainSchema,
  statuses: [202],
  handle: ({ principal, call, param }) => readLibraryAgain(principal, call, param('uid')),
});
