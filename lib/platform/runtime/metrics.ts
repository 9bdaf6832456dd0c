import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import { REFUSALS } from '@/lib/platform/errors/refusal';
import { logFailure } from './log';
import { processWide } from './process-wide';

/** Every label comes from a closed list: a route's pattern, a known method, a status or a refusal's reason. */
export const metrics = processWide('metrics', () => {
  const registry = new Registry();
  const registers = [registry];
  const authFailures = new Counter({
    name: 'mcp_auth_failures_total',
    help: 'Refused requests, by their true reason.',
    labelNames: ['reason'],
    registers,
  });
  for (const reason of Object.keys(REFUSALS)) authFailures.inc({ reason }, 0);
  collectDefaultMetrics({ register: registry });
  return {
    registry,
    authFailures,
    requests: new Counter({
      name: 'http_requests_total',
      help: 'Requests answered.',
      labelNames: ['method', 'route', 'status'],
      registers,
    }),
    durations: new Histogram({
      name: 'http_request_duration_seconds',
      help: 'Time to answer.',
      labelNames: ['route'],
      buckets: [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5],
      registers,
    }),
    teamsCreatedByRotate: new Counter({
      name: 'mnemosyne_teams_created_by_rotate_total',
      help: 'Rotations of a team that was never registered.',
      registers,
    }),
    unrecorded: new Counter({
      name: 'mnemosyne_usage_records_dropped_total',
      help: 'Uses and refusals that were not stored, in a flood or an outage.',
      registers,
    }),
  };
});

/** The figure is read at each scrape. Start-up supplies the reader, which belongs to a later wing. */
export function watchQueueDepth(readDepth: () => Promise<number>): void {
  new Gauge({
    name: 'mnemosyne_job_queue_depth',
    help: 'Unfinished jobs, across all instances.',
    registers: [metrics().registry],
    async collect() {
      this.set(
        await readDepth().catch((error: unknown) => (logFailure('the queue was not counted', error), NaN)),
      );
    },
  });
}
