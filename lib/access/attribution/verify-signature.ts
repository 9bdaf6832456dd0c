import { constants, createHash, verify } from 'node:crypto';
import { httpbis } from 'http-message-signatures';
import { isInnerList, parseDictionary, serializeDictionary } from 'structured-headers';
import { runtime } from '@/lib/platform/runtime/runtime';
import { verifyAgentToken, type AgentToken } from './agent-token';
import { SignatureFault, type SignatureCheck, type Signer } from './signature-check';

const MAX_AGE_SECONDS = 60;
const MIN_RSA_BITS = 2048;
const EC_ALGORITHMS: Record<string, [string, string]> = {
  'P-256': ['ES256', 'sha256'],
  'P-384': ['ES384', 'sha384'],
  'P-521': ['ES512', 'sha512'],
};
const RSA_ALGORITHMS = ['PS512', 'PS384', 'PS256', 'RS256', 'RS384', 'RS512'];
const DIGESTS = { 'sha-256': 'sha256', 'sha-512': 'sha512' };

/** The parts of a request that a signature covers. */
export interface SignedMessage {
  method: string;
  /** The path and query string, as sent. */
  target: string;
  headers: Pick<Headers, 'get'> & { entries(): Iterable<[string, string]> };
  body: AsyncIterable<Uint8Array>;
}

/** The key decides the algorithm, never the request. Gives the name of the one that verified. */
function algorithmThatVerifies(
  { key, jwk }: AgentToken,
  data: Buffer,
  signature: Buffer,
): string | undefined {
  if (jwk.kty === 'OKP')
    return verify(null, data, key, signature) ? (jwk.crv === 'Ed25519' ? 'EdDSA' : jwk.crv) : undefined;
  const curve = EC_ALGORITHMS[jwk.crv ?? ''];
  if (jwk.kty === 'EC')
    return curve && verify(curve[1], data, { key, dsaEncoding: 'ieee-p1363' }, signature)
      ? curve[0]
      : undefined;
  if ((key.asymmetricKeyDetails?.modulusLength ?? 0) < MIN_RSA_BITS) return undefined;
  return RSA_ALGORITHMS.filter((name) => !jwk.alg || jwk.alg === name).find((name) =>
    verify(
      `sha${name.slice(2)}`,
      data,
      { key, padding: name.startsWith('PS') ? constants.RSA_PKCS1_PSS_PADDING : constants.RSA_PKCS1_PADDING },
      signature,
    ),
  );
}

/** RFC 9421. The URL is rebuilt from the public one, so a signature made for another server fails here. */
async function verifyHeaders({ headers, method, target }: SignedMessage, hasBody: boolean): Promise<Signer> {
  const dictionary = (name: string): ReturnType<typeof parseDictionary> =>
    parseDictionary(headers.get(name) ?? '');
  const [label = '', key] =
    [...dictionary('signature-key')].find(([, [scheme]]) => String(scheme) === 'jwt') ?? [];
  const [jwt, input] = [key?.[1].get('jwt'), dictionary('signature-input').get(label)];
  if (typeof jwt !== 'string' || !input || !isInnerList(input)) throw new SignatureFault('malformed');

  // A component with parameters covers only part of its field.
  const covered = input[0].filter(([, parameters]) => parameters.size === 0).map(([name]) => name);
  const required = [
    ['@method'],
    ['@authority'],
    ['@path', '@target-uri'],
    ['signature-key'],
    ...(hasBody ? [['content-digest']] : []),
  ];
  if (!required.every((anyOf) => anyOf.some((name) => covered.includes(name))))
    throw new SignatureFault('components_missing');
  const now = Date.now() / 1000;
  if (
    !(Math.abs(now - Number(input[1].get('created'))) <= MAX_AGE_SECONDS) ||
    Number(input[1].get('expires')) < now
  )
    throw new SignatureFault('stale');

  const token = await verifyAgentToken(jwt);
  let algorithm: string | undefined;
  const verifier = {
    verify: async (data: Buffer, signature: Buffer) =>
      (algorithm = algorithmThatVerifies(token, data, signature)) !== undefined,
  };
  const message = {
    method,
    url: runtime().settings.publicUrl + target,
    headers: {
      ...Object.fromEntries(headers.entries()),
      'signature-input': serializeDictionary(new Map([[label, input]])),
    },
  };
  const verified = await httpbis
    .verifyMessage({ keyLookup: async () => verifier, tolerance: MAX_AGE_SECONDS + 1 }, message)
    .catch(() => false);
  if (!verified || !algorithm) throw new SignatureFault('signature_invalid');
  return {
    algorithm,
    thumbprint: token.thumbprint,
    subject: token.subject,
    issuer: token.issuer,
    issuerVerified: token.issuerVerified,
  };
}

/** RFC 9530. Every digest that we know must match, and there must be one. */
function digestChecker(header: string): { update(piece: Uint8Array): void; matches(): boolean } {
  const sent = parseDictionary(header);
  const hashes = Object.entries(DIGESTS)
    .filter(([name]) => sent.has(name))
    .map(([name, algorithm]) => ({ expected: sent.get(name)?.[0], hash: createHash(algorithm) }));
  return {
    update: (piece) => hashes.forEach(({ hash }) => hash.update(piece)),
    matches: () =>
      hashes.length > 0 &&
      hashes.every(
        ({ expected, hash }) =>
          expected instanceof ArrayBuffer && hash.digest().equals(Buffer.from(expected)),
      ),
  };
}

/**
 * Checks a request's AAuth signature, and gives the body to read from here on. A body may be 100 MiB, so it is
 * checked as the handler reads it: `report` is called again when it ends, and until then the signature does not count.
 */
export async function checkSignature(
  request: SignedMessage,
  report: (check: SignatureCheck) => void,
): Promise<SignedMessage['body']> {
  const { headers } = request;
  const hasBody = headers.get('transfer-encoding') !== null || Number(headers.get('content-length')) > 0;
  try {
    const signer = await verifyHeaders(request, hasBody);
    const sentDigest = headers.get('content-digest');
    const digest = sentDigest === null ? undefined : digestChecker(sentDigest);
    const finish = (): void =>
      report(!digest || digest.matches() ? { signer } : { fault: 'digest_mismatch' });
    if (!hasBody) {
      finish();
      return request.body;
    }
    async function* body(): AsyncGenerator<Uint8Array> {
      for await (const piece of request.body) {
        digest?.update(piece);
        yield piece;
      }
      finish();
    }
    report({ fault: 'body_unread' });
    return body();
  } catch (error) {
    report({ fault: error instanceof SignatureFault ? error.code : 'malformed' });
    return request.body;
  }
}
