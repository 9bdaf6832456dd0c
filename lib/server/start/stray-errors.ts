import { describeError } from '@/lib/platform/runtime/describe-error';
import { log } from '@/lib/platform/runtime/log';

const STOP_MS = 5000;

/**
 * After an uncaught exception nothing in the process can be trusted, so `stop` is given a moment to close the database,
 * and then the process ends anyway. A rejection that nobody awaits broke off no other work, and React leaves such
 * promises behind when a page is abandoned, so that is only logged.
 */
export function watchStrayErrors(stop: () => void): void {
  process.on('unhandledRejection', (error) =>
    log().error({ error: describeError(error) }, 'unhandledRejection'),
  );
  process.on('uncaughtException', (error) => {
    log().fatal({ error: describeError(error) }, 'uncaughtException');
    process.exitCode = 1;
    setTimeout(() => process.exit(), STOP_MS);
    stop();
  });
}
