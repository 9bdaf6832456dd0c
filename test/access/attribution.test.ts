import { randomUUID } from 'node:crypto';
import { fetch as signV2 } from '@hellocoop/httpsig';
import { fetch as signV1 } from 'httpsig-v1';
import { calculateJwkThumbprint, exportJWK, generateKeyPair, SignJWT } from 'jose';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { httpServerForTest } from '@/test/support/local-http';
import { connectMcp } from '@/test/support/mcp-client';
import { newPerson, nobody, ownServer } from '@/test/support/shared';

const MEMORIES = '/api/v1/memories';
const COVERED = ['@method', '@authority', '@path', 'signature-key'];
const WHO_AM_I = JSON.stringify({
  jsonrpc: '2.0',
  id: 1,
  method: 'tools/call',
  params: { name: 'get_session_identity' },
});

async function newKey(alg = 'Ed25519') {
  const { privateKey, publicKey } = await generateKeyPair(alg, { extractable: true });
  return {
    alg,
    privateKey,
    privateJwk: { ...(await exportJWK(privateKey)), alg },
    jwk: { ...(await exportJWK(publicKey)), alg },
  };
}

const agentToken = (key, { by = key, typ = 'aa-agent+jwt', ...claims } = {}) =>
  new SignJWT({
    iss: 'https://agents.example',
    sub: 'scribe@agents.example',
    cnf: { jwk: key.jwk },
    ...claims,
  })
    .setProtectedHeader({ alg: by.alg, typ })
    .sign(by.privateKey);

/** Gives the caller with the headers that the independent signer would send. */
async function signed(
  sign,
  caller,
  key,
  { path = '/session', body, jwt, components, url = caller.url } = {},
) {
  const request = body ? { method: 'POST', body, headers: { 'content-type': 'application/json' } } : {};
  const signatureKey = { type: 'jwt', jwt: jwt ?? (await agentToken(key)) };
  const { headers } = await sign(url + path, {
    ...request,
    signingKey: key.privateJwk,
    signatureKey,
    components: components ?? (body && [...COVERED, 'content-digest']),
    dryRun: true,
  });
  return caller.with(Object.fromEntries(headers));
}

const attributionOf = async (caller) => (await caller.ok('GET', '/session')).attribution;

let person, key;
beforeAll(async () => {
  [person, key] = [await newPerson(), await newKey()];
  await person.workspace('notes');
});

describe.each([
  ['1.4', signV1],
  ['2', signV2],
])('requests signed by httpsig %s', (_version, sign) => {
  test.each(['Ed25519', 'ES256'])('verify with %s, and are stamped on memories and items', async (alg) => {
    const own = await newKey(alg);
    const expected = {
      tier: 'hardware',
      agent_thumbprint: await calculateJwkThumbprint(own.jwk),
      issuer_verified: false,
    };
    expect(await attributionOf(await signed(sign, person, own))).toMatchObject({
      ...expected,
      decision: { signature_present: true, signature_verified: true },
    });
    const write = async (path, fields) =>
      (await signed(sign, person, own, { path, body: JSON.stringify(fields) })).ok('POST', path, fields);
    expect((await write(MEMORIES, { content: 'Signed' })).attribution).toMatchObject(expected);
    const { item_uid } = await person.settled(
      await write('/library/api/ingest/', { workspace_id: 'notes', content: randomUUID() }),
    );
    expect((await person.ok('GET', `/api/v1/items/${item_uid}`)).attribution).toMatchObject(expected);
  });

  test.each([
    ['another path', async () => ({ path: '/other' }), 'signature_invalid'],
    ['another server', async () => ({ url: 'https://other.example' }), 'signature_invalid'],
    ['another key', async () => ({ jwt: await agentToken(await newKey()) }), 'signature_invalid'],
    [
      'too few components',
      async () => ({ components: ['@method', '@path', 'signature-key'] }),
      'components_missing',
    ],
    [
      'a token signed by another key',
      async () => ({ jwt: await agentToken(key, { by: await newKey() }) }),
      'agent_token_invalid',
    ],
    [
      'a token of another type',
      async () => ({ jwt: await agentToken(key, { typ: 'JWT' }) }),
      'agent_token_invalid',
    ],
    ['an expired token', async () => ({ jwt: await agentToken(key, { exp: 1000 }) }), 'agent_token_expired'],
  ])('for %s count as unsigned, and say why', async (_name, options, code) => {
    expect(await attributionOf(await signed(sign, person, key, await options()))).toMatchObject({
      tier: 'anonymous',
      decision: {
        signature_present: true,
        signature_verified: false,
        signature_error_code: code,
        signature_error: expect.any(String),
      },
    });
  });

  test.each([-65, 65])('%i seconds from now are stale', async (seconds) => {
    vi.setSystemTime(Date.now() + seconds * 1000);
    const caller = await signed(sign, person, key).finally(() => vi.useRealTimers());
    expect((await attributionOf(caller)).decision.signature_error_code).toBe('stale');
  });

  test('do not verify with a changed body', async () => {
    const caller = await signed(sign, person, key, { path: '/mcp/', body: WHO_AM_I });
    const fault = async (body) =>
      (await caller.ok('POST', '/mcp/', body)).result.structuredContent.attribution.decision
        .signature_error_code;
    expect([await fault(WHO_AM_I), await fault(WHO_AM_I.replace('"id":1', '"id":2'))]).toEqual([
      null,
      'digest_mismatch',
    ]);
  });
});

test('another asymmetric algorithm is the software tier, and a signature alone opens nothing', async () => {
  expect((await attributionOf(await signed(signV2, person, await newKey('PS256')))).tier).toBe('software');
  expect(await (await signed(signV2, nobody, key)).status('GET', '/session')).toBe(401);
});

test("with an issuer configured, only tokens under that issuer's published keys verify", async () => {
  const issuerKey = await newKey('ES256');
  const { url: iss } = await httpServerForTest(({ url }, response) =>
    response.end(JSON.stringify(url === '/keys' ? { keys: [issuerKey.jwk] } : { jwks_uri: `${iss}/keys` })),
  );
  const { admin: operator } = await ownServer({ MNEMOSYNE_AGENT_ISSUERS: iss });
  const using = async (claims) =>
    attributionOf(await signed(signV2, operator, key, { jwt: await agentToken(key, claims) }));
  expect(await using({ iss, by: issuerKey })).toMatchObject({
    tier: 'hardware',
    issuer_verified: true,
    agent_iss: iss,
  });
  expect((await using({ iss })).decision.signature_error_code).toBe('agent_token_invalid');
  expect((await using({})).decision.signature_error_code).toBe('issuer_unknown');
});

test.each([
  [' Cursor ', 'unverified_client', null],
  [' MCP-Client', 'anonymous', 'too_generic'],
  ['', 'anonymous', 'blank'],
])('the name "%s" is %s', async (name, tier, dropped) => {
  expect(await attributionOf(person.with({ 'x-client-name': name }))).toMatchObject({
    tier,
    decision: { client_name_dropped: dropped },
  });
});

test.each([false, true])(
  'an MCP client is known by its clientInfo (revision 2026-07-28: %s)',
  async (modern) => {
    const client = await connectMcp(await person.token(), { modern, name: 'Research agent' });
    expect((await client.callTool({ name: 'get_session_identity' })).structuredContent).toMatchObject({
      attribution: { client_name: 'Research agent', client_version: '1.0.0' },
      eligible_for_trusted_writes: true,
    });
  },
);

test('the policy warns or rejects by path, and a rejected write stores nothing', async () => {
  const { admin: operator } = await ownServer({
    MNEMOSYNE_ATTRIBUTION_POLICY: 'warn',
    MNEMOSYNE_ATTRIBUTION_POLICY_JSON: '{"memories":"reject"}',
  });
  const library_uid = await operator.library('Strict');
  const warned = await operator.send('POST', '/library/api/ingest/', { library_uid, content: 'x' });
  expect([warned.status, warned.headers.get('x-mnemosyne-attribution-warning')]).toEqual([
    202,
    expect.stringMatching(/anonymous/),
  ]);
  expect((await operator.send('POST', MEMORIES, { content: 'x' })).body).toMatchObject({
    status: 403,
    code: 'ATTRIBUTION_REQUIRED',
    min_tier: 'unverified_client',
    current_tier: 'anonymous',
  });
  expect((await operator.callTool('remember', { content: 'x' })).text).toContain('ATTRIBUTION_REQUIRED');
  expect((await operator.ok('GET', MEMORIES)).data).toEqual([]);
  expect(await operator.with({ 'x-client-name': 'Named' }).status('POST', MEMORIES, { content: 'x' })).toBe(
    201,
  );
});

test('a minimum tier binds named and anonymous callers alike', async () => {
  const { admin: operator } = await ownServer({ MNEMOSYNE_MIN_ATTRIBUTION_TIER: 'software' });
  await operator.library('Strict');
  const named = operator.with({ 'x-client-name': 'Named' });
  const body = JSON.stringify({ content: 'x' });
  const callers = [operator, named, await signed(signV2, operator, key, { path: MEMORIES, body })];
  expect(await Promise.all(callers.map((caller) => caller.status('POST', MEMORIES, body)))).toEqual([
    403, 403, 201,
  ]);
  expect(await named.ok('GET', '/session')).toMatchObject({
    policy: { anonymous_writes: 'allow', min_tier: 'software', per_path: {} },
    eligible_for_trusted_writes: false,
  });
});
