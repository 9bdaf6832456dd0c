import { authenticate } from '@/lib/access/credentials/authenticate';
import { requireJob } from '@/lib/knowledge/jobs/list-jobs';
import { Reply } from '@/lib/server/http/exchange';
import { route } from '@/lib/server/http/route';
import { jobEvents } from '@/lib/server/rest/job-events';

const HEADERS = { 'content-type': 'text/event-stream', 'x-accel-buffering': 'no' };

export const GET = route({
  summary: "Follow a job's progress as server-sent events",
  access: ['ingest', 'write'],
  produces: ['text/event-stream'],
  statuses: [200],
  async handle({ request, principal, param }) {
    const job = await requireJob(principal, param('id'));
    return new Reply(
      200,
      HEADERS,
      jobEvents(job, () => authenticate(request, 'rest'), request.id),
    );
  },
});
