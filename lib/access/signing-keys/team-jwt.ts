import { decodeJwt, decodeProtectedHeader, errors, jwtVerify, SignJWT, type JWTPayload } from 'jose';
import { refuse } from '@/lib/platform/errors/refusal';
import { isUuid } from '@/lib/platform/schemas/fields';

const ALGORITHM = 'HS256';
const PARTY = 'mnemosyne';
const LIFETIME = '10 years';
const LEEWAY_SECONDS = 30;

export function signTeamJwt(teamId: string, jti: string, kid: string, key: CryptoKey): Promise<string> {
  const now = new Date();
  return new SignJWT({ typ: 'team' })
    .setProtectedHeader({ alg: ALGORITHM, typ: 'JWT', kid })
    .setIssuer(PARTY)
    .setAudience(PARTY)
    .setSubject(`team:${teamId}`)
    .setJti(jti)
    .setIssuedAt(now)
    .setExpirationTime(LIFETIME)
    .sign(key);
}

/** Which key and team to look up. Nothing here is trusted until `checkTeamJwt` has passed. */
export function readTeamJwt(jwt: string): { kid: string; teamId: string } {
  let header, claims;
  try {
    header = decodeProtectedHeader(jwt);
    claims = decodeJwt(jwt);
  } catch {
    throw refuse('malformed_credential');
  }
  if (header.alg !== ALGORITHM) throw refuse('jwt_algorithm');
  if (claims.typ !== 'team') throw refuse('jwt_not_team');
  const teamId =
    typeof claims.sub === 'string' && claims.sub.startsWith('team:') ? claims.sub.slice('team:'.length) : '';
  if (!isUuid(teamId)) throw refuse('jwt_bad_subject');
  if (typeof header.kid !== 'string' || !isUuid(header.kid)) throw refuse('jwt_unknown_key');
  return { kid: header.kid, teamId };
}

/** Throws unless the signature is good. A fault in the signed claims is returned, since it is then known whose JWT it is. */
export async function checkTeamJwt(
  jwt: string,
  key: CryptoKey,
): Promise<{ claims: JWTPayload; fault?: 'jwt_expired' | 'jwt_bad_claims' }> {
  try {
    const { payload } = await jwtVerify(jwt, key, {
      algorithms: [ALGORITHM],
      issuer: PARTY,
      audience: PARTY,
      requiredClaims: ['iat', 'exp', 'jti'],
      clockTolerance: LEEWAY_SECONDS,
    });
    return { claims: payload };
  } catch (error) {
    if (error instanceof errors.JWTExpired) return { claims: error.payload, fault: 'jwt_expired' };
    if (error instanceof errors.JWTClaimValidationFailed)
      return { claims: error.payload, fault: 'jwt_bad_claims' };
    throw refuse('jwt_bad_signature');
  }
}
