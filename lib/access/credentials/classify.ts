import { parseCookie } from 'cookie';
import { LIMITS } from '@/lib/platform/config/limits';
import { hasSecretShape } from './secrets';

export type HeaderReader = Pick<Headers, 'get'>;

export type Presented =
  | { kind: 'token' | 'session' | 'oauth' | 'child' | 'team' | 'cookie'; secret: string }
  | {
      kind: 'refused';
      reason: 'missing_credential' | 'unsupported_scheme' | 'credential_too_long' | 'malformed_credential';
    };

const JWT = /^[\w-]+\.[\w-]+\.[\w-]*$/;

export function classifySecret(secret: string): Presented {
  if (secret.length > LIMITS.credentialBytes) return { kind: 'refused', reason: 'credential_too_long' };
  if (hasSecretShape(secret, 'mnt_')) return { kind: 'token', secret };
  if (hasSecretShape(secret, 'mns_')) return { kind: 'session', secret };
  if (hasSecretShape(secret, 'mno_')) return { kind: 'oauth', secret };
  if (hasSecretShape(secret, 'mnc_')) return { kind: 'child', secret };
  if (JWT.test(secret)) return { kind: 'team', secret };
  return { kind: 'refused', reason: 'malformed_credential' };
}

export function bearerOf(authorization: string): string | undefined {
  return /^bearer(?:[ \t]|$)/i.test(authorization) ? authorization.slice('bearer'.length).trim() : undefined;
}

/** The first credential present is the only one considered: a bad one never falls through to the next. */
export function classify(headers: HeaderReader, cookieName: string): Presented {
  const authorization = headers.get('authorization');
  if (authorization !== null) {
    const bearer = bearerOf(authorization);
    return bearer !== undefined ? classifySecret(bearer) : { kind: 'refused', reason: 'unsupported_scheme' };
  }

  const apiKey = headers.get('x-api-key');
  if (apiKey !== null) return classifySecret(apiKey.trim());

  const secret = parseCookie(headers.get('cookie') ?? '')[cookieName];
  if (!secret) return { kind: 'refused', reason: 'missing_credential' };
  return secret.length > LIMITS.credentialBytes
    ? { kind: 'refused', reason: 'credential_too_long' }
    : { kind: 'cookie', secret };
}
