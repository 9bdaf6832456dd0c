import { retryJob } from '@/lib/knowledge/ingest/retry-job';
import { jobSchema } from '@/lib/knowledge/jobs/job-schemas';
import { route } from '@/lib/server/http/route';

export const POST = route({
  summary: 'Retry a failed job',
  access: 'ingest',
  response: jobSchema,
  statuses: [202],
  handle: ({ principal, call, param }) => retryJob(principal, call, param('id')),
});
