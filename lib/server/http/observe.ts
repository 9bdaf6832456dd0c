import type { CallNotes } from '@/lib/access/attribution/call-notes';
import { noteUse } from '@/lib/access/credentials/last-used';
import { refusedCredential, type Principal } from '@/lib/access/rights/principal';
import { allowance } from '@/lib/oversight/usage/allowance';
import { noteCalls } from '@/lib/oversight/usage/record-calls';
import { noteFailure, noteRefusal } from '@/lib/oversight/usage/record-refusals';
import type { Problem } from '@/lib/platform/errors/problem';
import { log } from '@/lib/platform/runtime/log';
import { metrics } from '@/lib/platform/runtime/metrics';
import type { Incoming } from './exchange';

const KNOWN_METHODS = new Set(['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS']);

/** Anyone can send requests that prove nothing, so only so many a minute are logged. The metrics count them all. */
const mayLogStranger = allowance(600);

export interface Outcome {
  status: number;
  durationMs: number;
  principal?: Principal;
  call?: CallNotes;
  problem?: Problem;
}

/** Records a finished request. It only writes to memory, so it cannot slow or fail one. */
export function observe(
  request: Incoming,
  { status, durationMs, principal, call = {}, problem }: Outcome,
): void {
  const { requests, durations } = metrics();
  const [route, method] = [request.pattern, KNOWN_METHODS.has(request.method) ? request.method : 'other'];
  const refusal = problem?.options.refusal;
  requests.inc({ method, route, status });
  durations.observe({ route }, durationMs / 1000);
  if (refusal) noteRefusal({ ...request, method }, refusal);
  else if (principal) noteCalls(principal, call, route === '/mcp');
  if (problem && !refusal)
    noteFailure({ ...request, method }, problem.code, principal && refusedCredential(principal));
  if (principal) noteUse(principal, call, request);
  if (principal && log().isLevelEnabled('debug')) {
    const facts = { credential_kind: principal.credential.kind, library_count: principal.libraries.length };
    log().debug({ request_id: request.id, ...facts }, 'credential resolved');
  }

  if ((principal && !refusal) || mayLogStranger('')) {
    const who = principal ? refusedCredential(principal) : refusal?.credential;
    log().info(
      {
        request_id: request.id,
        method,
        route,
        status,
        ms: Math.round(durationMs * 10) / 10,
        user_id: who?.userId,
        credential_id: who?.id,
        reason: refusal?.reason,
      },
      'request',
    );
  }
}
