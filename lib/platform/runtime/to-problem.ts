import { isDatabaseUnreachable } from '@/lib/platform/errors/database-faults';
import { isProblem, Problem } from '@/lib/platform/errors/problem';
import { describeError, log } from './log';

/** Whatever went wrong, as a problem that is safe to show. */
export function toProblem(error: unknown, requestId: string): Problem {
  if (isProblem(error)) return error;
  if (isDatabaseUnreachable(error))
    return new Problem('UNAVAILABLE', 'The database cannot be reached. Try again shortly.');
  log().error({ request_id: requestId, error: describeError(error) }, 'request failed');
  return new Problem('INTERNAL', 'The server failed. Give its operator the request id.');
}
