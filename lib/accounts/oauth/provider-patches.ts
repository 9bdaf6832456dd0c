// oidc-provider has no option for what this file does, so it replaces three members of the library's classes.
// test/project/library-patches.test.ts fails when one of them changes.
import type { KoaContextWithOIDC, Provider } from 'oidc-provider';
import { generateSecret } from '@/lib/access/credentials/secrets';
import { runtime } from '@/lib/platform/runtime/runtime';
import { ASSERTION_OPTIONAL } from './client-metadata';
import { OAUTH_PATHS } from './metadata';

type CurrentRequest = () => KoaContextWithOIDC | undefined;

/** The classifier knows a credential by its shape, and so does the search for secrets in content. */
function prefixTokens(provider: Provider): void {
  for (const [model, prefix] of [
    [provider.AccessToken, 'mno_'],
    [provider.RefreshToken, 'mnr_'],
  ] as const)
    Object.assign(model.prototype, {
      generateTokenId(this: { format?: string }) {
        this.format = 'opaque';
        return generateSecret(prefix);
      },
    });
}

/** The library holds a client to one method, and an assertion to the one URL of the endpoint. It still verifies every assertion. */
function widenClientAuthentication(provider: Provider, currentRequest: CurrentRequest): void {
  Object.defineProperty(provider.Client.prototype, 'clientAuthMethod', {
    get(this: { tokenEndpointAuthMethod: string; [ASSERTION_OPTIONAL]?: boolean }) {
      const sentNone =
        this[ASSERTION_OPTIONAL] && currentRequest()?.oidc.params?.client_assertion === undefined;
      return sentNone ? 'none' : this.tokenEndpointAuthMethod;
    },
  });
  const context = provider.OIDCContext.prototype as unknown as {
    clientJwtAuthExpectedAudience(): Set<string>;
  };
  const expected = context.clientJwtAuthExpectedAudience;
  const spellings = runtime().settings.ownOrigins.flatMap((origin) =>
    ['', '/token', OAUTH_PATHS.token].map((path) => origin + path),
  );
  context.clientJwtAuthExpectedAudience = function () {
    return new Set([...expected.call(this), ...spellings]);
  };
}

export function patchProvider(provider: Provider, currentRequest: CurrentRequest): void {
  prefixTokens(provider);
  widenClientAuthentication(provider, currentRequest);
}
