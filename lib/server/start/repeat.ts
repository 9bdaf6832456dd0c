import { logFailure } from '@/lib/platform/runtime/log';

/** Runs a chore now and at intervals, never twice at once, until the function that it gives is called. */
export function repeat(name: string, everyMs: number, chore: () => Promise<void>): () => Promise<void> {
  let running: Promise<void> | undefined;
  const report = (error: unknown): void => logFailure('chore failed', error, { chore: name });
  const run = (): unknown =>
    (running ??= chore()
      .catch(report)
      .finally(() => (running = undefined)));
  const timer = setInterval(run, everyMs);
  run();
  return async () => {
    clearInterval(timer);
    await running;
  };
}
