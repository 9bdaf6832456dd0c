import { decodeJwt, decodeProtectedHeader, errors, jwtVerify, SignJWT } from 'jose';
import { refuse } from '@/lib/platform/errors/refusal';
import { isUuid } from '@/lib/platform/schemas/fields';

const ALGORITHM = 'HS256';
const PARTY = 'mnemosyne';
const LIFETIME_SECONDS = 10 * 365.25 * 86_400;
const LEEWAY_SECONDS = 30;

export function signTeamJwt(
  teamId: string,
  jti: string,
  kid: string,
  key: CryptoKey,
  now: Date,
): Promise<string> {
  return new SignJWT({ typ: 'team' })
    .setProtectedHeader({ alg: ALGORITHM, typ: 'JWT', kid })
    .setIssuer(PARTY)
    .setAudience(PARTY)
    .setSubject(`team:${teamId}`)
    .setJti(jti)
    .setIssuedAt(now)
    .setExpirationTime(new Date(now.getTime() + LIFETIME_SECONDS * 1000))
    .sign(key);
}

/** Which key, team and JWT to look up. Nothing here is trusted until `checkTeamJwt` has passed. */
export function readTeamJwt(jwt: string): { kid: string; teamId: string; jti: string } {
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
  return { kid: header.kid, teamId, jti: typeof claims.jti === 'string' ? claims.jti : '' };
}

/** Throws unless the signature is good. A fault in the signed claims is returned, since it is then known whose JWT it is. */
export async function checkTeamJwt(
  jwt: string,
  key: CryptoKey,
  nowSeconds: number,
): Promise<'jwt_expired' | 'jwt_bad_claims' | undefined> {
  try {
    await jwtVerify(jwt, key, {
      algorithms: [ALGORITHM],
      issuer: PARTY,
      audience: PARTY,
      requiredClaims: ['iat', 'exp', 'jti'],
      // The database's clock, on which all instances agree.
      currentDate: new Date(nowSeconds * 1000),
      clockTolerance: LEEWAY_SECONDS,
    });
    return undefined;
  } catch (error) {
    if (error instanceof errors.JWTExpired) return 'jwt_expired';
    if (error instanceof errors.JWTClaimValidationFailed) return 'jwt_bad_claims';
    if (error instanceof errors.JOSEError) throw refuse('jwt_bad_signature');
    throw error;
  }
}
