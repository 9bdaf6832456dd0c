import pino from 'pino';
import { errorCode } from '@/lib/platform/errors/startup-error';
import { processWide } from './process-wide';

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

/** Leaves out the message, where database drivers and parsers quote the values they were given. */
export function describeError(error: unknown): { type: string; code?: string; frames?: string[] } {
  if (!(error instanceof Error)) return { type: typeof error };
  const trace = error.stack?.replace(error.message, '') ?? '';
  const frames = trace
    .split('\n')
    .filter((line) => /^\s+at /.test(line))
    .map((line) => line.trim());
  return { type: error.name, code: errorCode(error), frames: frames.slice(0, 8) };
}
