import { route } from '@/lib/server/http/route';
import { jobSchema } from '@/lib/knowledge/jobs/job-schemas';
import { retryJob } from '@/lib/knowledge/ingest/retry-job';

export const POST = route({
  summary: 'Retry a failed job',
  access: 'manage',
  response: jobSchema,
  statuses: [202],
  handle: ({ principal, param }) => retryJob(principal, param('id')),
});
