import NextAuth, { CredentialsSignin, type NextAuthConfig } from 'next-auth';
import Credentials from 'next-auth/providers/credentials';
import { hashSecret } from '@/lib/access/credentials/secrets';
import { sessionCookieName, usesSecureCookies } from '@/lib/access/credentials/session-cookie';
import { verifySession } from '@/lib/access/credentials/verify-session';
import { createSession, signInInput, type SignInContext } from '@/lib/accounts/sessions/create-session';
import { safeReturnPath } from '@/lib/accounts/sessions/return-path';
import { revokeSession } from '@/lib/accounts/sessions/revoke-sessions';
import { createSsoSession, ssoAccount } from '@/lib/accounts/sessions/single-sign-on';
import { noteRefusal } from '@/lib/oversight/usage/record-refusals';
import { describeError, log } from '@/lib/platform/runtime/log';
import { runtime } from '@/lib/platform/runtime/runtime';
import { toProblem } from '@/lib/platform/runtime/to-problem';
import { parseInput } from '@/lib/platform/schemas/parse-input';
import { ADDRESS_HEADER, REQUEST_ID_HEADER } from '@/lib/server/http/exchange';

/** next-auth tells the browser only a `code`, so the problem's wording travels in that. */
class SignInRefused extends CredentialsSignin {
  constructor(override code: string) {
    super();
  }
}

function signInContext(headers: Headers): SignInContext {
  return {
    requestId: headers.get(REQUEST_ID_HEADER) ?? '',
    address: headers.get(ADDRESS_HEADER) ?? '',
    userAgent: headers.get('user-agent'),
    ttlSeconds: runtime().settings.sessionHours * 3600,
  };
}

async function authorize(
  { username, password, key }: Record<string, unknown>,
  request: Request,
): Promise<{ id: string; secret: string }> {
  const context = signInContext(request.headers);
  try {
    const session = await createSession(
      parseInput(signInInput, { username, password, key, label: 'Browser' }),
      context,
    );
    return { id: session.id, secret: session.token };
  } catch (error) {
    const { message, options } = toProblem(error, context.requestId);
    if (options.refusal)
      noteRefusal(
        { id: context.requestId, method: 'POST', pattern: '/login', address: context.address },
        options.refusal,
      );
    throw new SignInRefused(message);
  }
}

async function endSession(secret: unknown, requestId: string): Promise<void> {
  const principal = await verifySession(hashSecret(String(secret)), requestId).catch(() => undefined);
  if (principal) await revokeSession(principal, principal.credential.id);
}

function ssoProviders(): NextAuthConfig['providers'] {
  const { sso } = runtime().settings;
  if (!sso) return [];
  return [
    {
      ...sso,
      id: 'sso',
      name: 'Single sign-on',
      type: 'oidc',
      checks: ['pkce', 'state', 'nonce'],
      client: sso.clientSecret ? undefined : { token_endpoint_auth_method: 'none' },
    },
  ];
}

function configure(request: Request | undefined): NextAuthConfig {
  const { keys, settings } = runtime();
  const context = signInContext(request?.headers ?? new Headers());
  return {
    secret: keys.cookie,
    trustHost: true,
    basePath: '/api/auth',
    pages: { signIn: '/login', error: '/login' },
    useSecureCookies: usesSecureCookies(),
    cookies: {
      sessionToken: {
        name: sessionCookieName(),
        options: { httpOnly: true, sameSite: 'lax', path: '/', secure: usesSecureCookies() },
      },
    },
    session: { strategy: 'jwt', maxAge: Math.ceil(context.ttlSeconds) },
    providers: [
      Credentials({ credentials: { username: {}, password: {}, key: {} }, authorize }),
      ...ssoProviders(),
    ],
    callbacks: {
      signIn: async ({ profile }) => !profile || (await ssoAccount(profile, context.requestId)) !== undefined,
      async jwt({ token, user, profile }) {
        if (profile) return { secret: (await createSsoSession(profile, context)).token };
        return user ? { secret: (user as { secret?: string }).secret } : token;
      },
      // The cookie proves nothing until its row is checked, which GET /session does. This answer says nothing.
      session: ({ session }) => ({ expires: session.expires }),
      redirect: ({ url }) =>
        settings.publicUrl +
        safeReturnPath(url.startsWith(`${settings.publicUrl}/`) ? url.slice(settings.publicUrl.length) : url),
    },
    events: { signOut: (event) => endSession('token' in event && event.token?.secret, context.requestId) },
    logger: {
      error(error) {
        if (!(error instanceof CredentialsSignin))
          log().warn({ request_id: context.requestId, error: describeError(error) }, 'sign-in failed');
      },
    },
  };
}

export const { handlers } = NextAuth(configure);
