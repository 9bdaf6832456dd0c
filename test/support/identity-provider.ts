import { once } from 'node:events';
import { createServer } from 'node:http';
import Provider from 'oidc-provider';
import { freePort } from '@/lib/platform/embedded-postgres/cluster';
import { Caller } from './caller';

/**
 * A real OpenID provider, which as it comes gives names only in UserInfo, and groups only for their own scope.
 * It vouches for whoever `visitor` is. `env` has the settings of a server that uses it.
 */
export async function startIdentityProvider(configuration = {}) {
  const http = createServer(handle).listen(0, '127.0.0.1').unref();
  await once(http, 'listening');
  const [issuer, port] = [`http://localhost:${http.address().port}`, await freePort()];
  const idp = {
    visitor: undefined,
    userInfoDown: false,
    env: {
      PORT: String(port),
      MNEMOSYNE_OIDC_ISSUER: issuer,
      MNEMOSYNE_OIDC_CLIENT_ID: 'mnemosyne',
      MNEMOSYNE_OIDC_CLIENT_SECRET: 'provider secret',
      MNEMOSYNE_OIDC_ALLOWED_DOMAINS: '*',
    },
  };
  const provider = new Provider(issuer, {
    clients: [
      {
        client_id: 'mnemosyne',
        client_secret: 'provider secret',
        redirect_uris: [`http://127.0.0.1:${port}/api/auth/callback/sso`],
      },
    ],
    claims: {
      profile: ['preferred_username', 'name', 'oid'],
      email: ['email', 'email_verified', 'xms_edov'],
      groups: ['groups'],
    },
    features: { devInteractions: { enabled: false } },
    ttl: { AccessToken: 60, Grant: 60, IdToken: 60, Interaction: 60, Session: 60 },
    findAccount: (_context, accountId) => ({ accountId, claims: () => idp.visitor }),
    ...configuration,
  });
  async function handle(request, response) {
    if (request.url === '/me' && idp.userInfoDown) return response.writeHead(503).end();
    if (!request.url.startsWith('/interaction/')) return provider.callback()(request, response);
    if (!idp.visitor) return provider.interactionFinished(request, response, { error: 'access_denied' });
    const accountId = idp.visitor.sub;
    const grant = new provider.Grant({ accountId, clientId: 'mnemosyne' });
    grant.addOIDCScope((await provider.interactionDetails(request, response)).params.scope);
    await provider.interactionFinished(request, response, {
      login: { accountId },
      consent: { grantId: await grant.save() },
    });
  }

  /** Follows the redirects as a browser would. Gives a caller with its cookies, where it ended, and the callback's response. */
  idp.signIn = async (visitor) => {
    idp.visitor = visitor;
    const [url, jar] = [`http://127.0.0.1:${port}`, new Map()];
    const cookie = () => [...jar].map((pair) => pair.join('=')).join('; ');
    let callback;
    async function open(target, init) {
      const response = await fetch(target, { ...init, headers: { cookie: cookie() }, redirect: 'manual' });
      for (const set of response.headers.getSetCookie()) jar.set(...set.split(';')[0].split(/=(.*)/, 2));
      if (String(target).includes('/callback/sso?')) callback = response;
      const next = response.headers.get('location');
      return next ? open(new URL(next, target)) : response;
    }
    const csrf = await (await open(`${url}/api/auth/csrf`)).json();
    const last = await open(`${url}/api/auth/signin/sso`, {
      method: 'POST',
      body: new URLSearchParams({ ...csrf, callbackUrl: '/healthz' }),
    });
    const caller = new Caller(url, undefined, { cookie: cookie(), origin: url });
    const { status, body } = await caller.send('GET', '/session');
    return Object.assign(caller, {
      callback,
      landed: last.url.slice(url.length),
      identity: status === 200 ? body : undefined,
    });
  };
  return idp;
}
