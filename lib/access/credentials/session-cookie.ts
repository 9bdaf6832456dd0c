import { decode } from 'next-auth/jwt';
import { refuse } from '@/lib/platform/errors/refusal';
import { runtime } from '@/lib/platform/runtime/runtime';

export function usesSecureCookies(): boolean {
  return runtime().settings.publicUrl.startsWith('https:');
}

export function sessionCookieName(): string {
  return `${usesSecureCookies() ? '__Host-' : ''}mnemosyne.session`;
}

/** The cookie is next-auth's encrypted JWT, and carries nothing but the secret of a row in the session table. */
export async function openSessionCookie(cookie: string): Promise<string> {
  const claims = await decode({
    token: cookie,
    secret: runtime().keys.cookie,
    salt: sessionCookieName(),
  }).catch((error: { code?: string }) => {
    throw refuse(error.code === 'ERR_JWT_EXPIRED' ? 'session_expired' : 'malformed_credential');
  });
  if (typeof claims?.secret !== 'string') throw refuse('malformed_credential');
  return claims.secret;
}
