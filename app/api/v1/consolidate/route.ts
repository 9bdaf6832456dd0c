import { jobSchema } from '@/lib/knowledge/jobs/job-schemas';
import { submitConsolidation } from '@/lib/knowledge/memories/consolidate';
import { consolidateInput } from '@/lib/knowledge/memories/memory-schemas';
import { route } from '@/lib/server/http/route';

export const POST = route({
  summary: "Merge a library's duplicate memories",
  access: 'write',
  tool: 'update_memory',
  body: consolidateInput,
  response: jobSchema,
  statuses: [202],
  handle: ({ principal, call, body }) => submitConsolidation(principal, call, body.library_uid),
});
