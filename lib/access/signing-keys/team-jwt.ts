import { createVerifier, TokenError } from 'fast-jwt';
import { decodeJwt, decodeProtectedHeader, SignJWT, type JWTPayload } from 'jose';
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
  key: Buffer,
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

/** The errors that fast-jwt raises only after it has found the signature good. */
const CLAIM_FAULTS: string[] = [
  TokenError.codes.invalidClaimType,
  TokenError.codes.invalidClaimValue,
  TokenError.codes.missingRequiredClaim,
];

const verifiers = new WeakMap<Buffer, (jwt: string) => JWTPayload>();

/** jose would verify through WebCrypto, whose trip to another thread slows every call. */
function verifierFor(key: Buffer): (jwt: string) => JWTPayload {
  const known = verifiers.get(key);
  if (known) return known;
  const verify = createVerifier({
    key,
    algorithms: [ALGORITHM],
    allowedIss: PARTY,
    allowedAud: PARTY,
    // A claim that is absent is not compared with what is allowed.
    requiredClaims: ['iss', 'aud', 'iat', 'exp', 'jti'],
    // It would go by this instance's clock.
    ignoreExpiration: true,
    ignoreNotBefore: true,
    cache: false,
  });
  verifiers.set(key, verify);
  return verify;
}

/** Throws unless the signature is good. A fault in the signed claims is returned, since it is then known whose JWT it is. */
export function checkTeamJwt(
  jwt: string,
  key: Buffer,
  nowSeconds: number,
): 'jwt_expired' | 'jwt_bad_claims' | undefined {
  try {
    const { exp, nbf = 0 } = verifierFor(key)(jwt);
    if (typeof exp !== 'number' || !(nbf <= nowSeconds + LEEWAY_SECONDS)) return 'jwt_bad_claims';
    return exp + LEEWAY_SECONDS < nowSeconds ? 'jwt_expired' : undefined;
  } catch (error) {
    if (error instanceof TokenError && CLAIM_FAULTS.includes(error.code)) return 'jwt_bad_claims';
    throw refuse('jwt_bad_signature');
  }
}
