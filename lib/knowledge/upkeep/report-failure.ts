import { isDatabaseUnreachable, isLockBusy, isOutOfResources } from '@/lib/platform/errors/database-faults';
import { describeError, log } from '@/lib/platform/runtime/log';

/** Logs a failure of work on a library. Gives false, and logs nothing, if the work only needs another try. */
export function reportFailure(message: string, libraryUid: string, error: unknown): boolean {
  if (isLockBusy(error) || (isDatabaseUnreachable(error) && !isOutOfResources(error))) return false;
  log().warn({ library_uid: libraryUid, error: describeError(error) }, message);
  return true;
}
