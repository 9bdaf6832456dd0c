import { createVerifier, TokenError } from 'fast-jwt';
import { decodeJwt, decodeProtectedHeader, SignJWT, type JWTPayload } from 'jose';
import { refuse } from '@/lib/platform/errors/refusal';
import { isUuid } from '@/lib/platform/schemas/fields';

const ALGORITHM = 'HS256';
const PARTY = 'mnemosyne';
const LIFETIME = '10 years';
const LEEWAY_SECONDS = 30;

export function signTeamJwt(teamId: string, jti: string, kid: string, key: Buffer): Promise<string> {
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

/** The errors that fast-jwt raises only after it has found the signature good. */
const CLAIM_FAULTS: Record<string, 'jwt_expired' | 'jwt_bad_claims'> = {
  [TokenError.codes.expired]: 'jwt_expired',
  [TokenError.codes.inactive]: 'jwt_bad_claims',
  [TokenError.codes.invalidClaimType]: 'jwt_bad_claims',
  [TokenError.codes.invalidClaimValue]: 'jwt_bad_claims',
  [TokenError.codes.missingRequiredClaim]: 'jwt_bad_claims',
};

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
    clockTolerance: LEEWAY_SECONDS * 1000,
    cache: false,
  });
  verifiers.set(key, verify);
  return verify;
}

/** Throws unless the signature is good. A fault in the signed claims is returned, since it is then known whose JWT it is. */
export function checkTeamJwt(
  jwt: string,
  key: Buffer,
): { claims: JWTPayload; fault?: 'jwt_expired' | 'jwt_bad_claims' } {
  try {
    return { claims: verifierFor(key)(jwt) };
  } catch (error) {
    const fault = error instanceof TokenError && CLAIM_FAULTS[error.code];
    if (!fault) throw refuse('jwt_bad_signature');
    return { claims: decodeJwt(jwt), fault };
  }
}
