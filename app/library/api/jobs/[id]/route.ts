import { route } from '@/lib/server/http/route';
import { dismissJob } from '@/lib/knowledge/ingest/dismiss-job';
import { jobSchema } from '@/lib/knowledge/jobs/job-schemas';
import { getJob } from '@/lib/knowledge/jobs/list-jobs';

export const GET = route({
  summary: 'Read a job',
  access: 'ingest',
  response: jobSchema,
  handle: ({ principal, param }) => getJob(principal, param('id')),
});

export const DELETE = route({
  summary: 'Dismiss a failed job, and delete its file',
  access: 'ingest',
  handle: ({ principal, param }) => dismissJob(principal, param('id')),
});
