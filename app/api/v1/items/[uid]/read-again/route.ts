import { readItemAgain } from '@/lib/knowledge/ingest/read-again';
import { jobSchema } from '@/lib/knowledge/jobs/job-schemas';
import { route } from '@/lib/server/http/route';

export const POST = route({
  summary: 'Read a document again from its original',
  access: 'ingest',
  response: jobSchema,
  statuses: [202],
  handle: ({ principal, call, param }) => readItemAgain(principal, call, param('uid')),
});
