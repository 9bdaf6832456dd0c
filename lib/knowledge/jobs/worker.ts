import { setTimeout as sleep } from 'node:timers/promises';
import { Extractor } from '@/lib/knowledge/reader-process/extractor';
import { LIMITS } from '@/lib/platform/config/limits';
import { log, logFailure } from '@/lib/platform/runtime/log';
import { runtime } from '@/lib/platform/runtime/runtime';
import { attemptJob, type JobHandlers } from './attempt-job';
import { prepareOcr } from './prepare-ocr';
import { claimJobs, MAX_GROUP, type Lease } from './queue';
import { onWake } from './wake';

const LANES = 4;
/** One lane is always left for other people's files. */
const LANES_PER_SUBMITTER = LANES - 1;
const POLL_MS = 1000;
const GATHER_MS = 1000;
const IDLE_EXTRACTOR_MS = 30_000;
const STOP_GRACE_MS = 3000;

interface Lane {
  extractor: Extractor;
  lease?: Lease;
  finished?: Promise<void>;
  /** When it last took a lease or ended one. */
  since: number;
}

/** Runs queued jobs until the function that it gives is called. */
export function startWorker(handlers: JobHandlers): () => Promise<void> {
  const ocr = prepareOcr();
  const lanes = Array.from({ length: LANES }, (): Lane => ({
    extractor: new Extractor(runtime().keys.index, LIMITS.extractSeconds, ocr),
    since: 0,
  }));
  const stopping = new AbortController();
  let filling: Promise<void> | undefined;
  let lookAgain = false;

  function busySubmitters(): string[] {
    const ids = lanes.flatMap(({ lease }) => (lease ? [lease.submitter_id] : []));
    return ids.filter((id) => ids.filter((other) => other === id).length >= LANES_PER_SUBMITTER);
  }

  /** While someone's small jobs run, their next ones wait to go together, unless there is a backlog or one is slow. */
  function gatheringSubmitters(): string[] {
    return lanes.flatMap(({ lease, since }) =>
      lease?.small && lease.job_ids.length < MAX_GROUP && Date.now() - since < GATHER_MS
        ? [lease.submitter_id]
        : [],
    );
  }

  async function fillLanes(): Promise<void> {
    while (!stopping.signal.aborted) {
      const lane = lanes.find(({ lease }) => !lease);
      if (!lane) return;
      const lease = await claimJobs(busySubmitters(), gatheringSubmitters());
      if (!lease) return;
      const taken = Object.assign(lane, { lease, since: Date.now() });
      taken.finished = attemptJob(lease, handlers, lane.extractor, stopping.signal).then(() => {
        Object.assign(taken, { lease: undefined, since: Date.now() });
        wake();
      });
    }
  }

  function wake(): void {
    lookAgain = filling !== undefined;
    filling ??= fillLanes()
      .catch((error: unknown) => logFailure('jobs could not be claimed', error))
      .then(() => {
        filling = undefined;
        if (lookAgain) wake();
      });
  }

  const polling = setInterval(() => {
    for (const lane of lanes)
      if (!lane.lease && Date.now() - lane.since > IDLE_EXTRACTOR_MS) lane.extractor.stop();
    wake();
  }, POLL_MS);
  // A job that would not be taken now is looked for when the lane that holds it back comes free.
  onWake((smallFrom) => (smallFrom && gatheringSubmitters().includes(smallFrom)) || wake());
  wake();

  return async () => {
    stopping.abort();
    log().debug('stopping the worker');
    clearInterval(polling);
    await filling;
    const finished = Promise.all(lanes.map((lane) => lane.finished));
    await Promise.race([finished, sleep(STOP_GRACE_MS, undefined, { ref: false })]);
    // A job still running fails at once without its extractor, and goes back in the queue.
    for (const lane of lanes) lane.extractor.stop();
    // One that is waiting for a lock is left to its lease.
    await Promise.race([finished, sleep(STOP_GRACE_MS, undefined, { ref: false })]);
  };
}
