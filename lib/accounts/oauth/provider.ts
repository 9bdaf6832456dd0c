import { generateKeyPairSync } from 'node:crypto';
import type { Configuration, KoaContextWithOIDC, Provider } from 'oidc-provider';
import { db } from '@/lib/platform/db/transaction';
import { processWide } from '@/lib/platform/runtime/process-wide';
import { runtime } from '@/lib/platform/runtime/runtime';
import { toProblem } from '@/lib/platform/runtime/to-problem';
import { ASSERTION_OPTIONAL, normaliseDocument } from './client-metadata';
import { errorPage } from './error-page';
import { ASSERTION_ALGORITHMS, AUTH_METHODS, mcpResource, OAUTH_PATHS, OAUTH_SCOPES } from './metadata';
import { patchProvider } from './provider-patches';
import { fetchPublicJson } from './public-fetch';
import { grantRecords, NoRecords, storedRecords } from './record-store';

type Library = typeof import('oidc-provider');

const PENDING_SECONDS = 10 * 60;
const TTL_SECONDS = {
  AccessToken: 60 * 60,
  AuthorizationCode: 2 * 60,
  RefreshToken: 90 * 24 * 60 * 60,
  DeviceCode: PENDING_SECONDS,
  Interaction: PENDING_SECONDS,
  Session: 1,
};
const OFF = { enabled: false };

/** The library fetches clients' metadata documents and their keys. Only the first kind names its own URL as `client_id`. */
async function fetchForProvider(url: string | URL | Request): Promise<Response> {
  const json = await fetchPublicJson(String(url));
  const isClient = (json as { client_id?: unknown } | null)?.client_id === String(url);
  return Response.json(
    isClient ? { ...normaliseDocument(json as Record<string, unknown>), client_id: url } : json,
  );
}

function configure({ errors, Provider }: Library): Configuration {
  return {
    adapter: (model) =>
      model === 'Session'
        ? new NoRecords()
        : model === 'Grant'
          ? grantRecords(() => Provider.ctx)
          : storedRecords(model, () => new errors.InvalidGrant('already used')),
    routes: { ...OAUTH_PATHS, code_verification: '/device' },
    responseTypes: ['code'],
    clientAuthMethods: [...AUTH_METHODS],
    enabledJWA: { clientAuthSigningAlgValues: [...ASSERTION_ALGORITHMS] },
    // The library wants a key for ID tokens. None is ever issued, since the `openid` scope is never passed on.
    jwks: { keys: [generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey.export({ format: 'jwk' })] },
    clientDefaults: { id_token_signed_response_alg: 'ES256' },
    extraClientMetadata: { properties: [ASSERTION_OPTIONAL] },
    cookies: { keys: [runtime().keys.cookie] },
    ttl: TTL_SECONDS,
    pkce: { required: () => true },
    issueRefreshToken: async () => true,
    rotateRefreshToken: true,
    expiresWithSession: async () => false,
    revokeGrantPolicy: () => true,
    clientBasedCORS: () => true,
    fetch: fetchForProvider,
    findAccount: (_context, accountId) => ({ accountId, claims: () => ({ sub: accountId }) }),
    interactions: { url: (_context, { uid }) => `/connect/${uid}` },
    renderError(context, { error, error_description: description = '' }) {
      context.type = 'html';
      context.body = errorPage(error, description);
    },
    features: {
      devInteractions: OFF,
      dPoP: OFF,
      pushedAuthorizationRequests: OFF,
      rpInitiatedLogout: OFF,
      userinfo: OFF,
      deviceFlow: { enabled: true, deviceInfo: () => ({}) },
      registration: { enabled: true, issueRegistrationAccessToken: false },
      revocation: {
        enabled: true,
        allowedPolicy: (_context, client, token) => token.clientId === client.clientId,
      },
      clientIdMetadataDocument: { enabled: true, ack: 'draft-03' },
      resourceIndicators: {
        enabled: true,
        defaultResource: mcpResource,
        useGrantedResource: () => true,
        getResourceServerInfo(_context, resource) {
          if (resource !== mcpResource())
            throw new errors.InvalidTarget(`The resource must be ${mcpResource()}.`);
          return { scope: OAUTH_SCOPES.join(' '), accessTokenFormat: 'opaque' };
        },
      },
    },
  };
}

/** The user may have granted more or less than the client asked for, and may have changed it since. */
async function reportGrantedScope(context: KoaContextWithOIDC, next: () => Promise<unknown>): Promise<void> {
  await next();
  const id =
    context.status === 200 && context.oidc?.route === 'token' && context.oidc.entities.AccessToken?.grantId;
  if (id)
    Object.assign(context.body as object, {
      scope: (await db().connection.findUniqueOrThrow({ where: { id } })).scopes.join(' '),
    });
}

function reportFailure(context: KoaContextWithOIDC, error: unknown): void {
  if (toProblem(error, context.response.get('x-request-id') as string).code !== 'UNAVAILABLE') return;
  context.status = 503;
  context.set('retry-after', '2');
  if (typeof context.body === 'object')
    context.body = { error: 'temporarily_unavailable', error_description: 'The database cannot be reached.' };
}

/** Loaded when first needed, since many servers never see an OAuth client. */
export const oauthProvider = processWide('oauth-provider', async (): Promise<Provider> => {
  // The library goes by the names of its classes, which bundling would change.
  const library = await import(/* turbopackIgnore: true */ 'oidc-provider');
  const provider = new library.default(runtime().settings.publicUrl, configure(library));
  // It is given forwarding headers that we write from our own origins, and never the caller's.
  provider.proxy = true;
  provider.silent = true;
  patchProvider(provider, () => library.Provider.ctx);
  provider.use(reportGrantedScope);
  provider.on('server_error', reportFailure);
  return provider;
});
