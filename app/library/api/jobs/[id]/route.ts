import { route } from '@/lib/server/http/route';
import { jobSchema } from '@/lib/knowledge/jobs/job-schemas';
import { getJob } from '@/lib/knowledge/jobs/list-jobs';

export const GET = route({
  summary: 'Read a job',
  access: 'manage',
  response: jobSchema,
  handle: ({ principal, param }) => getJob(principal, param('id')),
});
