import { runtime } from '@/lib/platform/runtime/runtime';

export const OAUTH_SCOPES = ['read', 'write'] as const;
export const DEVICE_GRANT = 'urn:ietf:params:oauth:grant-type:device_code';
export const GRANT_TYPES = ['authorization_code', 'refresh_token', DEVICE_GRANT];
export const AUTH_METHODS = ['none', 'client_secret_post', 'client_secret_basic', 'private_key_jwt'] as const;
export const ASSERTION_ALGORITHMS = ['RS256', 'PS256', 'ES256', 'EdDSA', 'Ed25519'] as const;

export const OAUTH_PATHS = {
  authorization: '/mcp/oauth/authorize',
  token: '/mcp/oauth/token',
  registration: '/mcp/oauth/register',
  revocation: '/mcp/oauth/revoke',
  device_authorization: '/mcp/oauth/device',
};

/** Where clients look when they cannot read the metadata. */
export const FALLBACK_PATHS = new Map([
  ['/authorize', OAUTH_PATHS.authorization],
  ['/token', OAUTH_PATHS.token],
  ['/register', OAUTH_PATHS.registration],
]);

/** The one of our own origins that a request's Host header names, or else the public URL. */
export function ownOrigin(host: string | null): string {
  const { ownOrigins, publicUrl } = runtime().settings;
  return ownOrigins.find((origin) => new URL(origin).host === host?.toLowerCase()) ?? publicUrl;
}

/** The one audience of every token. */
export function mcpResource(): string {
  return `${runtime().settings.publicUrl}/mcp`;
}

/** RFC 6750, with RFC 9728's pointer to where a client can learn how to sign in. */
export function bearerChallenge(host: string | null, scope: string, error?: string): string {
  if (runtime().settings.openMode) return 'Bearer realm="mnemosyne"';
  const metadata = `${ownOrigin(host)}/.well-known/oauth-protected-resource/mcp`;
  return `Bearer realm="mnemosyne"${error ? `, error="${error}"` : ''}, scope="${scope}", resource_metadata="${metadata}"`;
}

/** RFC 9728. A client stops unless the resource is the URL that it was given, so that follows the request. */
export function resourceMetadata(host: string | null): Record<string, unknown> {
  return {
    resource: `${ownOrigin(host)}/mcp`,
    resource_name: 'Mnemosyne',
    authorization_servers: [runtime().settings.publicUrl],
    scopes_supported: OAUTH_SCOPES,
    bearer_methods_supported: ['header'],
  };
}

/** RFC 8414. The library's own document describes an OpenID provider, which this server is not. */
export function serverMetadata(): Record<string, unknown> {
  const { publicUrl } = runtime().settings;
  return {
    issuer: publicUrl,
    ...Object.fromEntries(
      Object.entries(OAUTH_PATHS).map(([name, path]) => [`${name}_endpoint`, publicUrl + path]),
    ),
    scopes_supported: OAUTH_SCOPES,
    response_types_supported: ['code'],
    response_modes_supported: ['query'],
    grant_types_supported: GRANT_TYPES,
    code_challenge_methods_supported: ['S256'],
    token_endpoint_auth_methods_supported: AUTH_METHODS,
    token_endpoint_auth_signing_alg_values_supported: ASSERTION_ALGORITHMS,
    revocation_endpoint_auth_methods_supported: AUTH_METHODS,
    revocation_endpoint_auth_signing_alg_values_supported: ASSERTION_ALGORITHMS,
    authorization_response_iss_parameter_supported: true,
    client_id_metadata_document_supported: true,
  };
}
