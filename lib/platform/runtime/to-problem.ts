import { isDatabaseUnreachable } from '@/lib/platform/errors/database-faults';
import { isProblem, Problem } from '@/lib/platform/errors/problem';
import { logFailure } from './log';

/** Whatever went wrong, as a problem that is safe to show. */
export function toProblem(error: unknown, requestId: string): Problem {
  if (isProblem(error)) return error;
  logFailure('request failed', error, { request_id: requestId });
  if (isDatabaseUnreachable(error))
    return new Problem('UNAVAILABLE', 'The database cannot be reached. Try again shortly.');
  return new Problem('INTERNAL', 'The server failed. Give its operator the request id.');
}
