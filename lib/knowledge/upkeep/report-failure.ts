import { isLockBusy, isOutage } from '@/lib/platform/errors/database-faults';
import { logFailure } from '@/lib/platform/runtime/log';

/** Logs a failure of work on a library. Gives false if the work only needs another try. A busy lock is no failure. */
export function reportFailure(message: string, libraryUid: string, error: unknown): boolean {
  if (isLockBusy(error)) return false;
  logFailure(message, error, { library_uid: libraryUid });
  return !isOutage(error);
}
