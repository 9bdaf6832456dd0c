import { createPublicKey, type JsonWebKey, type KeyObject } from 'node:crypto';
import {
  calculateJwkThumbprint,
  createLocalJWKSet,
  createRemoteJWKSet,
  decodeJwt,
  errors,
  jwtVerify,
  type JWK,
  type JWTVerifyGetKey,
} from 'jose';
import { serviceUrl } from '@/lib/platform/config/setting-readers';
import { logFailure } from '@/lib/platform/runtime/log';
import { runtime } from '@/lib/platform/runtime/runtime';
import { SignatureFault } from './signature-check';

const DISCOVERY_TIMEOUT_MS = 3000;
const RETRY_DISCOVERY_MS = 30_000;

export interface AgentToken {
  key: KeyObject;
  jwk: JWK;
  thumbprint: string;
  subject: string | null;
  issuer: string | null;
  issuerVerified: boolean;
}

/** Only issuers that the operator has named are ever asked. */
async function discoverKeys(issuer: string): Promise<JWTVerifyGetKey> {
  const wellKnown = `${issuer.replace(/\/$/, '')}/.well-known`;
  const response = await fetch(`${wellKnown}/aauth-agent.json`, {
    redirect: 'error',
    signal: AbortSignal.timeout(DISCOVERY_TIMEOUT_MS),
  });
  const url =
    response.status === 404
      ? `${wellKnown}/jwks.json`
      : ((await response.json()) as { jwks_uri?: unknown }).jwks_uri;
  return createRemoteJWKSet(new URL(serviceUrl.parse(url)));
}

const keySets = new Map<string, Promise<JWTVerifyGetKey>>();

function keysOf(issuer: string): Promise<JWTVerifyGetKey> {
  const source = runtime().settings.attribution.issuers.get(issuer);
  if (source === undefined) throw new SignatureFault('issuer_unknown');
  let keys = keySets.get(issuer);
  if (!keys) {
    keys =
      source === null
        ? discoverKeys(issuer)
        : Promise.resolve(
            typeof source === 'string' ? createRemoteJWKSet(new URL(source)) : createLocalJWKSet(source),
          );
    keySets.set(issuer, keys);
    keys.catch(() => setTimeout(() => keySets.delete(issuer), RETRY_DISCOVERY_MS).unref());
  }
  return keys;
}

/** Keys that cannot be fetched are the operator's concern. One that the issuer does not list is the caller's. */
function logged(keys: Promise<JWTVerifyGetKey>): JWTVerifyGetKey {
  return (...token) =>
    keys
      .then((keyFor) => keyFor(...token))
      .catch((error: unknown) => {
        if (!(error instanceof errors.JWKSNoMatchingKey || error instanceof errors.JOSENotSupported))
          logFailure("an issuer's keys could not be fetched", error);
        throw error;
      });
}

const shortText = (value: unknown): string | null =>
  typeof value === 'string' ? value.slice(0, 300).toWellFormed() : null;

/** With no issuers configured the token vouches for itself, which proves only that the caller holds the key. */
export async function verifyAgentToken(jwt: string): Promise<AgentToken> {
  try {
    const claims = decodeJwt<{ cnf: { jwk: JWK } }>(jwt);
    const { jwk } = claims.cnf;
    if (jwk.d) throw new SignatureFault('agent_token_invalid');
    const key = createPublicKey({ key: jwk as JsonWebKey, format: 'jwk' });
    const issuerVerified = runtime().settings.attribution.issuers.size > 0;
    await jwtVerify(jwt, issuerVerified ? logged(keysOf(String(claims.iss))) : () => key, {
      typ: 'aa-agent+jwt',
      clockTolerance: 30,
    });
    return {
      key,
      jwk,
      thumbprint: await calculateJwkThumbprint(jwk),
      subject: shortText(claims.sub),
      issuer: shortText(claims.iss),
      issuerVerified,
    };
  } catch (error) {
    if (error instanceof SignatureFault) throw error;
    throw new SignatureFault(
      error instanceof errors.JWTExpired ? 'agent_token_expired' : 'agent_token_invalid',
    );
  }
}
