import { setTimeout as sleep } from 'node:timers/promises';
import type { Principal } from '@/lib/access/rights/principal';
import { presentJob, type JobRow } from '@/lib/knowledge/jobs/job-schemas';
import { requireJob } from '@/lib/knowledge/jobs/list-jobs';
import { toProblem } from '@/lib/platform/runtime/to-problem';

const POLL_MS = 250;
const KEEP_ALIVE_MS = 15_000;

const event = (name: string, data: object): string => `event: ${name}\ndata: ${JSON.stringify(data)}\n\n`;

/**
 * Polls the database, so it works whichever instance runs the job. The caller is authenticated again before each
 * look, so the stream ends when they lose the right to it. An empty string lets the server notice a closed socket.
 */
export async function* jobEvents(
  first: JobRow,
  authenticateAgain: () => Promise<Principal>,
  requestId: string,
): AsyncGenerator<string> {
  yield event('start', presentJob(first));
  let lastProgress = '';
  for (let keptAlive = Date.now(); ; await sleep(POLL_MS)) {
    let job;
    try {
      job = await requireJob(await authenticateAgain(), first.id);
    } catch (error) {
      const { code, message } = toProblem(error, requestId);
      return yield event('error', { job_id: first.id, code, error: message });
    }
    if (job.status === 'failed') return yield event('error', presentJob(job));
    const { stage, processed, total } =
      job.stage === null
        ? { stage: 'completed', processed: job.chunks_created, total: job.chunks_created }
        : job;
    const progress = event('progress', { stage, processed, total });
    yield progress === lastProgress ? '' : (lastProgress = progress);
    if (job.status === 'completed') return yield event('done', presentJob(job));
    if (Date.now() - keptAlive < KEEP_ALIVE_MS) continue;
    keptAlive = Date.now();
    yield ': keep-alive\n\n';
  }
}
