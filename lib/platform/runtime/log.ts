import { isDatabaseUnreachable, isOutOfResources } from '@/lib/platform/errors/database-faults';
import { describeError } from './describe-error';
import { processWide } from './process-wide';

const { default: pino } = await import(/* turbopackIgnore: true */ 'pino');

/** JSON lines on stderr. They hold ids, never secrets, queries or content. */
export const log = processWide('log', () =>
  pino(
    {
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
    },
    // Lines are gathered for a moment, since a write costs more than a request does.
    pino.destination({ fd: 2, sync: false, minLength: 8192, periodicFlush: 100 }),
  ),
);

const OUTAGE_LOG_MS = 60_000;
const outage = processWide('outage', () => ({ loggedAt: -Infinity }));

/**
 * Logs a failure that no caller will hear of. While the database is down, every request and every chore fails, so
 * that is logged once a minute.
 */
export function logFailure(message: string, error: unknown, ids: Record<string, unknown> = {}): void {
  if (!isDatabaseUnreachable(error) || isOutOfResources(error))
    return log().error({ ...ids, error: describeError(error) }, message);
  if (performance.now() - outage().loggedAt < OUTAGE_LOG_MS) return;
  outage().loggedAt = performance.now();
  log().warn({ ...ids, error: describeError(error) }, 'the database cannot be reached');
}
