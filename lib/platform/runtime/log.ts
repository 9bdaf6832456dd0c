import { isOutage } from '@/lib/platform/errors/database-faults';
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
const loggedAt = processWide('outages', () => new Map<string, number>());

/**
 * Logs a failure that no caller will hear of. While a connection is down, as to the database, every request and every
 * chore fails, so each such message is logged once a minute.
 */
export function logFailure(message: string, error: unknown, ids: Record<string, unknown> = {}): void {
  const isDown = isOutage(error);
  if (isDown && performance.now() - (loggedAt().get(message) ?? -Infinity) < OUTAGE_LOG_MS) return;
  if (isDown) loggedAt().set(message, performance.now());
  log()[isDown ? 'warn' : 'error']({ ...ids, error: describeError(error) }, message);
}
