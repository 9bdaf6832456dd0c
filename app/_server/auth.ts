import NextAuth, { CredentialsSignin, type Account, type NextAuthConfig } from 'next-auth';
import Credentials from 'next-auth/providers/credentials';
import { hashSecret } from '@/lib/access/credentials/secrets';
import { sessionCookieName, usesSecureCookies } from '@/lib/access/credentials/session-cookie';
import { verifySession } from '@/lib/access/credentials/verify-session';
import { createSession, signInInput } from '@/lib/accounts/sessions/create-session';
import type { SignInContext } from '@/lib/accounts/sessions/insert-session';
import { safeReturnPath } from '@/lib/accounts/sessions/return-path';
import { revokeSession } from '@/lib/accounts/sessions/revoke-sessions';
import { describeProviderError, readClaims, scopesToAsk } from '@/lib/accounts/sso/provider';
import { signInWithSso } from '@/lib/accounts/sso/sso-sign-in';
import { noteRefusal } from '@/lib/oversight/usage/record-refusals';
import type { SsoSettings } from '@/lib/platform/config/sso-settings';
import type { Problem } from '@/lib/platform/errors/problem';
import { log } from '@/lib/platform/runtime/log';
import { runtime } from '@/lib/platform/runtime/runtime';
import { toProblem } from '@/lib/platform/runtime/to-problem';
import { parseInput } from '@/lib/platform/schemas/parse-input';
import { readOrigin, REQUEST_ID_HEADER } from '@/lib/server/http/exchange';
import { parseJson } from '@/lib/server/http/read-body';

/** next-auth tells the browser only a `code`, so the problem's wording travels in that. */
class SignInRefused extends CredentialsSignin {
  constructor(override code: string) {
    super();
  }
}

function signInContext(headers: Headers): SignInContext {
  return {
    requestId: headers.get(REQUEST_ID_HEADER) ?? '',
    ...readOrigin(headers),
    userAgent: headers.get('user-agent'),
    ttlSeconds: runtime().settings.sessionHours * 3600,
  };
}

function recordFailure(error: unknown, { requestId, address }: SignInContext): Problem {
  const problem = toProblem(error, requestId);
  if (problem.options.refusal)
    noteRefusal({ id: requestId, method: 'POST', pattern: '/login', address }, problem.options.refusal);
  return problem;
}

async function authorize(
  { username, password, code, key, passkey: sent }: Record<string, unknown>,
  request: Request,
): Promise<{ id: string; secret: string }> {
  const context = signInContext(request.headers);
  try {
    const passkey = typeof sent === 'string' ? parseJson(Buffer.from(sent)) : sent;
    const session = await createSession(
      parseInput(signInInput, { username, password, code, key, passkey, label: 'Browser' }),
      context,
    );
    return { id: session.id, secret: session.token };
  } catch (error) {
    const problem = recordFailure(error, context);
    // The form answers this one with its next step, and not with words.
    throw new SignInRefused(problem.code === 'SECOND_FACTOR_REQUIRED' ? problem.code : problem.message);
  }
}

/** Gives the session's secret, or else the page that says why there is none. */
async function authorizeSso(
  sso: SsoSettings,
  account: Account,
  context: SignInContext,
): Promise<{ secret: string } | { page: string }> {
  const claims = await readClaims(sso, account, context.requestId).catch(() => undefined);
  if (!claims) return { page: '/login?error=Configuration' };
  try {
    return { secret: (await signInWithSso(sso, claims, context)).token };
  } catch (error) {
    const { code, options } = recordFailure(error, context);
    const reason = options.refusal?.reason;
    log().warn({ request_id: context.requestId, reason: reason ?? code }, 'sign-in refused');
    return { page: reason ? `/login?error=AccessDenied&reason=${reason}` : '/login?error=Configuration' };
  }
}

async function endSession(secret: unknown, requestId: string): Promise<void> {
  const principal = await verifySession(hashSecret(String(secret)), requestId).catch(() => undefined);
  if (principal) await revokeSession(principal, principal.credential.id);
}

async function ssoProviders(request: Request | undefined): Promise<NextAuthConfig['providers']> {
  const { sso } = runtime().settings;
  if (!sso) return [];
  const starting = request?.method === 'POST' && new URL(request.url).pathname.endsWith('/signin/sso');
  return [
    {
      id: 'sso',
      name: 'Single sign-on',
      type: 'oidc',
      issuer: sso.issuer,
      clientId: sso.clientId,
      clientSecret: sso.clientSecret,
      checks: ['pkce', 'state', 'nonce'],
      client: sso.clientSecret ? undefined : { token_endpoint_auth_method: 'none' },
      ...(starting && { authorization: { params: { scope: await scopesToAsk(sso) } } }),
    },
  ];
}

async function configure(request: Request | undefined): Promise<NextAuthConfig> {
  const { keys, settings } = runtime();
  const context = signInContext(request?.headers ?? new Headers());
  let ssoSecret: string | undefined;
  const maxAge = Math.ceil(context.ttlSeconds);
  return {
    secret: keys.cookie,
    trustHost: true,
    basePath: '/api/auth',
    pages: { signIn: '/login', error: '/login' },
    useSecureCookies: usesSecureCookies(),
    cookies: {
      sessionToken: {
        name: sessionCookieName(),
        options: { httpOnly: true, sameSite: 'lax', path: '/', secure: usesSecureCookies(), maxAge },
      },
    },
    session: { strategy: 'jwt', maxAge },
    // The session's row says when it ends, by the database's clock. This expiry goes by an instance's, so it is put far off.
    jwt: { maxAge: 365 * 86_400 },
    providers: [
      Credentials({ credentials: { username: {}, password: {}, code: {}, key: {}, passkey: {} }, authorize }),
      ...(await ssoProviders(request)),
    ],
    callbacks: {
      async signIn({ account }) {
        if (account?.type === 'credentials') return true;
        if (!account || !settings.sso) return false;
        const outcome = await authorizeSso(settings.sso, account, context);
        if ('page' in outcome) return outcome.page;
        ssoSecret = outcome.secret;
        return true;
      },
      jwt: ({ token, user }) =>
        user ? { secret: ssoSecret ?? (user as { secret?: string }).secret } : token,
      // The cookie proves nothing until its row is checked, which GET /session does. This answer says nothing.
      session: ({ session }) => ({ expires: session.expires }),
      redirect: ({ url }) =>
        settings.publicUrl +
        safeReturnPath(url.startsWith(`${settings.publicUrl}/`) ? url.slice(settings.publicUrl.length) : url),
    },
    events: { signOut: (event) => endSession('token' in event && event.token?.secret, context.requestId) },
    logger: {
      error(error) {
        if (error instanceof CredentialsSignin) return;
        // A provider that turns the person away says why in the URL, and next-auth leaves that out of its error.
        const returned = request && new URL(request.url).searchParams.get('error');
        log().warn(
          { request_id: context.requestId, error: describeProviderError(error, returned) },
          'sign-in failed',
        );
      },
    },
  };
}

export const { handlers } = NextAuth(configure);
