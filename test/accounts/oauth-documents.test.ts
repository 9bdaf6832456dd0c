import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { CALLBACK, OauthClient } from '@/test/support/oauth-client';
import { startServer } from '@/test/support/server';
import { database, newPerson } from '@/test/support/shared';

const HOSTS = {
  'client.test': ['93.184.216.34'],
  'lan.test': ['10.0.0.7'],
  'loop.test': ['127.0.0.1'],
  'link.test': ['169.254.0.9'],
  'mapped.test': ['::ffff:192.168.0.1'],
  'mixed.test': ['93.184.216.34', 'fd00::1'],
};

let server, site, person, keys;
const requested = [];

/** Serves a valid document for whatever URL was asked for, so only a guard can cause a refusal. */
function answer({ headers, url }, response) {
  requested.push(headers.host + url);
  const document = {
    client_id: `https://${headers.host}${url}`,
    client_name: 'Published',
    redirect_uris: [CALLBACK],
    grant_types: ['authorization_code', 'urn:ietf:params:oauth:grant-type:jwt-bearer'],
    logo_uri: null,
  };
  const signing = { jwks_uri: `https://${url.includes('lan-keys') ? 'lan.test' : 'client.test'}/keys` };
  if (url === '/slow') return;
  if (url === '/moved') return response.writeHead(302, { location: '/target' }).end(JSON.stringify(document));
  const bodies = {
    '/keys': { keys: [keys.jwk] },
    '/single': { ...document, ...signing, token_endpoint_auth_method: 'private_key_jwt' },
    '/plural': {
      ...document,
      ...signing,
      token_endpoint_auth_methods_supported: ['none', 'private_key_jwt'],
    },
    '/stated': {
      ...document,
      ...signing,
      token_endpoint_auth_method: 'private_key_jwt',
      token_endpoint_auth_methods_supported: ['none', 'private_key_jwt'],
    },
    '/stated-none': {
      ...document,
      ...signing,
      token_endpoint_auth_method: 'none',
      token_endpoint_auth_methods_supported: ['none', 'private_key_jwt'],
    },
    '/keyless': { ...document, token_endpoint_auth_methods_supported: ['none', 'private_key_jwt'] },
    '/listed': { ...document, ...signing, token_endpoint_auth_methods_supported: ['private_key_jwt'] },
    '/lan-keys': { ...document, ...signing, token_endpoint_auth_method: 'private_key_jwt' },
    '/huge': { ...document, padding: 'x'.repeat(100_000) },
    '/impostor': { ...document, client_id: 'https://client.test/other' },
    '/script': { ...document, redirect_uris: [CALLBACK, 'javascript:alert(1)'] },
  };
  response.end(JSON.stringify(bodies[url] ?? document));
}

beforeAll(async () => {
  const pair = await generateKeyPair('RS256');
  keys = { ...pair, jwk: await exportJWK(pair.publicKey) };
  site = createServer(answer).listen(0, '127.0.0.1');
  await once(site, 'listening');
  const stub = {
    NODE_OPTIONS: `--import=${new URL('../support/stub-network.mjs', import.meta.url)}`,
    STUB_HOSTS: JSON.stringify(HOSTS),
    STUB_PORT: String(site.address().port),
  };
  server = await startServer({ ...database.env, ...stub });
  person = (await newPerson()).at(server.url);
});

afterAll(async () => {
  site.close().closeAllConnections();
  await server.stop();
});

const published = (client_id) => new OauthClient(server.url, { client_id, redirect_uris: [CALLBACK] });

async function assertion(id, key = keys.privateKey, endpoint = '/mcp/oauth/token') {
  const jwt = new SignJWT({ iss: id, sub: id, aud: server.url + endpoint, jti: randomUUID() })
    .setProtectedHeader({ alg: 'RS256' })
    .setExpirationTime('1m');
  return {
    client_assertion_type: 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer',
    client_assertion: await jwt.sign(key),
  };
}

test('a client known only by its metadata document connects', async () => {
  const connection = await published('https://client.test/plain').connect(person);
  expect((await connection.tool('get_session_identity')).credential).toMatchObject({
    kind: 'oauth',
    name: 'Published',
  });
});

test.each(['single', 'listed'])(
  'private_key_jwt works when declared in the %s form, and only with the key',
  async (path) => {
    const client = published(`https://client.test/${path}`);
    const returned = await client.approve(person);
    for (const fields of [{}, await assertion(client.id, (await generateKeyPair('RS256')).privateKey)])
      expect((await client.exchange(returned, fields)).body.error).toBe('invalid_client');
    expect((await client.exchange(returned, await assertion(client.id))).status).toBe(200);
  },
);

test.each(['plural', 'stated', 'stated-none'])(
  'a client whose %s document lists none and private_key_jwt may use either, and an assertion is still verified',
  async (path) => {
    const client = published(`https://client.test/${path}`);
    const returned = await client.approve(person);
    const forged = await assertion(client.id, (await generateKeyPair('RS256')).privateKey);
    for (const fields of [
      forged,
      await assertion(client.id, undefined, '/elsewhere'),
      { client_secret: 'x' },
    ])
      expect((await client.exchange(returned, fields)).body.error).toBe('invalid_client');
    const signed = await assertion(client.id);
    const { refresh_token } = (await client.exchange(returned, signed)).body;
    expect((await client.refresh(refresh_token, signed)).body.error).toBe('invalid_client');
    expect((await client.refresh(refresh_token)).status).toBe(200);
    expect(await (await client.connect(person)).mcpStatus()).toBe(200);
  },
);

test('a client that lists both and has no keys is public, and its assertion is refused', async () => {
  const client = published('https://client.test/keyless');
  const returned = await client.approve(person);
  expect((await client.exchange(returned, await assertion(client.id))).body.error).toBe('invalid_client');
  expect((await client.exchange(returned)).status).toBe(200);
});

test('an assertion may name the fallback endpoint as its audience', async () => {
  const client = published('https://client.test/single');
  const fields = await assertion(client.id, undefined, '/token');
  expect((await client.exchange(await client.approve(person), fields)).status).toBe(200);
});

test.each([
  'lan.test',
  'loop.test',
  'link.test',
  'mapped.test',
  'mixed.test',
  '127.0.0.1',
  '[::1]',
  '2130706433',
  '[64:ff9b::a00:7]',
])('a document at %s is never fetched', async (host) => {
  requested.length = 0;
  const { status, location } = await published(`https://${host}/client`).authorize();
  expect([status, location, requested]).toEqual([400, null, []]);
});

test('keys at a private address, and a document over plain HTTP, are never fetched', async () => {
  const client = published('https://client.test/lan-keys');
  const returned = await client.approve(person);
  requested.length = 0;
  expect((await client.exchange(returned, await assertion(client.id))).body.access_token).toBeUndefined();
  expect((await published(`http://127.0.0.1:${site.address().port}/client`).authorize()).status).toBe(400);
  expect(requested).toEqual([]);
});

test.each(['moved', 'huge', 'slow', 'impostor', 'script'])('a %s document is refused', async (path) => {
  requested.length = 0;
  const { status, location } = await published(`https://client.test/${path}`).authorize();
  expect([status, location, [...new Set(requested)]]).toEqual([400, null, [`client.test/${path}`]]);
});
