import {
  narrowLibraries,
  refusedCredential,
  type Principal,
  type Proof,
} from '@/lib/access/rights/principal';
import { verdictsForAgents } from '@/lib/access/rights/resolve-libraries';
import { isWithinNetworks, type Origin } from '@/lib/platform/config/network';
import { isProblem } from '@/lib/platform/errors/problem';
import { refuse } from '@/lib/platform/errors/refusal';
import { runtime } from '@/lib/platform/runtime/runtime';
import { reachedIn } from './build-principal';
import { classify, type HeaderReader, type Presented } from './classify';
import { localPrincipal } from './open-mode';
import { hashSecret } from './secrets';
import { openSessionCookie, sessionCookieName } from './session-cookie';
import { verifyChild } from './verify-child';
import { verifyOauthToken } from './verify-oauth';
import { verifySession } from './verify-session';
import { verifyTeamJwt, verifyTeamProof } from './verify-team';
import { verifyToken } from './verify-token';

export type Surface = 'rest' | 'mcp' | 'page';

export interface Caller extends Origin {
  id: string;
  method: string;
  headers: HeaderReader;
}

const BY_HASH = { token: verifyToken, session: verifySession, oauth: verifyOauthToken, child: verifyChild };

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
    case 'cookie':
      return verifySession(hashSecret(await openSessionCookie(presented.secret)), requestId);
    case 'team':
      return verifyTeamJwt(presented.secret, requestId);
    default:
      return BY_HASH[presented.kind](hashSecret(presented.secret), requestId);
  }
}

export function verifyProof(
  proof: Exclude<Proof, { kind: 'local' | 'cli' | 'none' }>,
  requestId: string,
): Promise<Principal> {
  return proof.kind === 'team'
    ? verifyTeamProof(proof, requestId)
    : BY_HASH[proof.kind](proof.hash, requestId);
}

/** What a principal's credential is given now, which may be nothing. It never gains a library that way. */
export async function verifyAgain(before: Principal): Promise<Principal> {
  const { proof, requestId } = before;
  if (proof.kind === 'cli' || proof.kind === 'local') return before;
  if (proof.kind === 'none') throw refuse('unknown_credential');
  const now = await verifyProof(proof, requestId);
  const had = new Set(before.libraries);
  return { ...now, libraries: now.libraries.filter((uid) => had.has(uid)) };
}

export function requireNetwork(principal: Principal, { address, addressKnown }: Origin): void {
  const { networks } = principal.bounds;
  if (networks.length === 0 || (addressKnown && isWithinNetworks(address, networks))) return;
  // The list is the root's, so that is whose page the owner needs.
  throw refuse(addressKnown ? 'network_not_allowed' : 'address_unknown', {
    credential: { userId: principal.user.id, ...principal.root },
  });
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

function asAgent(principal: Principal): Principal {
  if (!principal.signedIn) return principal;
  const verdicts = verdictsForAgents(principal.verdicts);
  return { ...principal, verdicts, libraries: reachedIn(verdicts) };
}

const MCP_ONLY: readonly string[] = ['team', 'oauth', 'child'];

/** Turns a request into a principal, or throws. It asks the database every time. */
export async function authenticate(caller: Caller, surface: Surface): Promise<Principal> {
  const { headers } = caller;
  const readable: HeaderReader =
    surface === 'page' ? { get: (name) => (name === 'cookie' ? headers.get(name) : null) } : headers;
  const presented = classify(readable, sessionCookieName());
  const verified = await verify(presented, caller.id);
  // A name from `initialize` says who speaks MCP with this credential, and nothing about who calls REST.
  const principal = surface === 'mcp' ? asAgent(verified) : { ...verified, rememberedClient: null };
  try {
    requireNetwork(principal, caller);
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
