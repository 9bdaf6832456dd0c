import { RateLimiterMemory, type RateLimiterRes } from 'rate-limiter-flexible';
import { normaliseClient, OauthError } from '@/lib/accounts/oauth/client-metadata';
import { mcpResource, OAUTH_PATHS } from '@/lib/accounts/oauth/metadata';
import { KIB } from '@/lib/platform/config/limits';
import { addressGroup } from '@/lib/platform/config/network';
import { Problem, retryAfter } from '@/lib/platform/errors/problem';
import { runtime } from '@/lib/platform/runtime/runtime';
import type { Incoming } from '@/lib/server/http/exchange';
import { limitedBody, parseJson } from '@/lib/server/http/read-body';

const MAX_BODY_BYTES = 50 * KIB;
const WINDOW_SECONDS = 10 * 60;

// Anyone may make these requests, and each one stores a row.
const LIMITERS: Record<string, RateLimiterMemory> = {
  [OAUTH_PATHS.registration]: new RateLimiterMemory({ points: 100, duration: WINDOW_SECONDS }),
  [OAUTH_PATHS.authorization]: new RateLimiterMemory({ points: 1000, duration: WINDOW_SECONDS }),
  [OAUTH_PATHS.device_authorization]: new RateLimiterMemory({ points: 1000, duration: WINDOW_SECONDS }),
};

/** These mean something only in OpenID Connect, and the library would refuse them without its scope. */
const IGNORED_PARAMETERS = [
  'nonce',
  'max_age',
  'claims',
  'claims_locales',
  'acr_values',
  'id_token_hint',
  'response_mode',
];

function normaliseParameters(path: string, encoded: string): string {
  const parameters = new URLSearchParams(encoded);
  const asksToWrite = parameters
    .getAll('scope')
    .join(' ')
    .split(/[\s,]+/)
    .includes('write');
  const spellings = runtime().settings.ownOrigins.flatMap((origin) =>
    ['', '/', '/mcp', '/mcp/'].map((ending) => origin + ending),
  );
  const resources = parameters
    .getAll('resource')
    .filter(Boolean)
    .map((resource) => (spellings.includes(resource.toLowerCase()) ? mcpResource() : resource));
  for (const name of ['scope', 'resource', ...IGNORED_PARAMETERS]) parameters.delete(name);
  for (const resource of new Set(resources)) parameters.append('resource', resource);
  if (path === OAUTH_PATHS.authorization || path === OAUTH_PATHS.device_authorization)
    parameters.set('scope', asksToWrite ? 'read write' : 'read');
  return parameters.toString();
}

/** Limits a request to an OAuth endpoint, and rewrites what real clients send into what the library expects. */
export async function normaliseRequest(
  request: Incoming,
  path: string,
): Promise<{ query: string; body: string }> {
  await LIMITERS[path]?.consume(addressGroup(request.address)).catch((usage: RateLimiterRes) => {
    throw new OauthError(
      'temporarily_unavailable',
      'Too many requests from this address. Try again in a few minutes.',
      429,
      retryAfter(usage),
    );
  });
  if (request.method === 'GET')
    return { query: normaliseParameters(path, request.target.split('?').slice(1).join('?')), body: '' };
  const pieces = [];
  for await (const piece of limitedBody(
    request,
    MAX_BODY_BYTES,
    () => new Problem('TOO_LARGE', 'The body is over the limit of 50 KiB.'),
  ))
    pieces.push(piece);
  const bytes = Buffer.concat(pieces);
  const body =
    path === OAUTH_PATHS.registration
      ? JSON.stringify(normaliseClient(parseJson(bytes), 'client_secret_basic'))
      : normaliseParameters(path, bytes.toString());
  return { query: '', body };
}
