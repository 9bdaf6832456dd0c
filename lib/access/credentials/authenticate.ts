import { narrowLibraries, refusedCredential, type Principal } from '@/lib/access/rights/principal';
import { isProblem } from '@/lib/platform/errors/problem';
import { refuse } from '@/lib/platform/errors/refusal';
import { runtime } from '@/lib/platform/runtime/runtime';
import { classify, type HeaderReader, type Presented } from './classify';
import { localPrincipal } from './open-mode';
import { hashSecret } from './secrets';
import { openSessionCookie, sessionCookieName } from './session-cookie';
import { verifyOauthToken } from './verify-oauth';
import { verifySession } from './verify-session';
import { verifyTeamJwt } from './verify-team';
import { verifyToken } from './verify-token';

export type Surface = 'rest' | 'mcp' | 'page';

export interface Caller {
  id: string;
  method: string;
  headers: HeaderReader;
}

async function verify(presented: Presented, requestId: string): Promise<Principal> {
  if (runtime().settings.openMode) {
    // A cookie left by another server on this address would otherwise lock its owner out of an open one.
    if (
      presented.kind === 'cookie' ||
      (presented.kind === 'refused' && presented.reason === 'missing_credential')
    )
      return localPrincipal(requestId);
    if (presented.kind === 'oauth') throw refuse('unknown_credential');
  }
  switch (presented.kind) {
    case 'refused':
      throw refuse(presented.reason);
    case 'token':
      return verifyToken(hashSecret(presented.secret), requestId);
    case 'session':
      return verifySession(hashSecret(presented.secret), requestId);
    case 'cookie':
      return verifySession(hashSecret(await openSessionCookie(presented.secret)), requestId);
    case 'oauth':
      return verifyOauthToken(hashSecret(presented.secret), requestId);
    case 'team':
      return verifyTeamJwt(presented.secret, requestId);
  }
}

/** A browser attaches the cookie by itself, so a write must show that one of our own pages asked for it. */
function requireOwnOrigin({ method, headers }: Caller): void {
  if (method === 'GET' || method === 'HEAD') return;
  const origin = headers.get('origin');
  const own =
    origin === null
      ? headers.get('sec-fetch-site') === 'same-origin'
      : runtime().settings.ownOrigins.includes(origin);
  if (!own) throw refuse('foreign_origin');
}

const MCP_ONLY: readonly string[] = ['team', 'oauth'];

/** Turns a request into a principal, or throws. It asks the database every time. */
export async function authenticate(caller: Caller, surface: Surface): Promise<Principal> {
  const { headers } = caller;
  const readable: HeaderReader =
    surface === 'page' ? { get: (name) => (name === 'cookie' ? headers.get(name) : null) } : headers;
  const presented = classify(readable, sessionCookieName());
  const principal = await verify(presented, caller.id);
  try {
    if (surface !== 'mcp' && MCP_ONLY.includes(principal.credential.kind)) throw refuse('wrong_surface');
    if (presented.kind === 'cookie') requireOwnOrigin(caller);
    const narrowing = readable.get('x-mnemosyne-library');
    return narrowing === null ? principal : narrowLibraries(principal, narrowing);
  } catch (error) {
    throw blame(error, principal);
  }
}

/** Records whose credential a refusal was for, so that its owner can look it up. */
export function blame(error: unknown, principal: Principal): unknown {
  if (isProblem(error) && error.options.refusal)
    error.options.refusal.credential ??= refusedCredential(principal);
  return error;
}
