import { route } from '@/lib/server/http/route';
import { jobSchema } from '@/lib/knowledge/jobs/job-schemas';
import { submitConsolidation } from '@/lib/knowledge/memories/consolidate';
import { consolidateInput } from '@/lib/knowledge/memories/memory-schemas';

export const POST = route({
  summary: "Merge a library's duplicate memories",
  access: 'write',
  body: consolidateInput,
  response: jobSchema,
  statuses: [202],
  handle: ({ principal, body }) => submitConsolidation(principal, body.library_uid),
});
