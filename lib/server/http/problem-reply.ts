import { isDatabaseUnreachable } from '@/lib/platform/errors/database-faults';
import { isProblem, Problem, PROBLEMS } from '@/lib/platform/errors/problem';
import { bearerChallenge } from '@/lib/accounts/oauth/metadata';
import { describeError, log } from '@/lib/platform/runtime/log';
import { jsonReply, type Reply } from './exchange';

const RETRY_SECONDS = '2';

/** Whatever went wrong, as a problem that is safe to show. */
export function toProblem(error: unknown, requestId: string): Problem {
  if (isProblem(error)) return error;
  if (isDatabaseUnreachable(error))
    return new Problem('UNAVAILABLE', 'The database cannot be reached. Try again shortly.');
  log().error({ request_id: requestId, error: describeError(error) }, 'request failed');
  return new Problem('INTERNAL', 'The server failed. Give its operator the request id.');
}

export function problemReply(problem: Problem, requestId: string): Reply {
  const { code, message: detail, options } = problem;
  const { status, title } = PROBLEMS[code];
  const headers: Record<string, string> = { 'content-type': 'application/problem+json' };
  if (status === 401)
    headers['www-authenticate'] = bearerChallenge(
      'read',
      code === 'AUTH_REQUIRED' ? undefined : 'invalid_token',
    );
  if (status === 429 || status === 503) headers['retry-after'] = RETRY_SECONDS;
  const type = `urn:mnemosyne:problem:${code.toLowerCase()}`;
  const errors = options.errors ?? (status === 400 ? {} : undefined);
  return jsonReply(
    status,
    { type, title, status, detail, code, request_id: requestId, errors, ...options.members },
    { ...headers, ...options.headers },
  );
}
