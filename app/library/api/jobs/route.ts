import { z } from 'zod';
import { route } from '@/lib/server/http/route';
import { jobListQuery, jobSchema } from '@/lib/knowledge/jobs/job-schemas';
import { listJobs } from '@/lib/knowledge/jobs/list-jobs';

export const GET = route({
  summary: 'List jobs, newest first',
  access: 'ingest',
  query: jobListQuery,
  response: z.array(jobSchema),
  handle: ({ principal, query }) => listJobs(principal, query),
});
