import { beforeAll, expect, test } from 'vitest';
import { hashSecret } from '@/lib/access/credentials/secrets';
import { DEVICE_GRANT } from '@/lib/accounts/oauth/metadata';
import { CALLBACK, OauthClient } from '@/test/support/oauth-client';
import { register } from '@/test/support/oauth-records';
import { database, inspect, newPerson, nobody, serverForTest } from '@/test/support/shared';

let person, uid;
beforeAll(async () => {
  person = await newPerson();
  uid = await person.library('Picked', { picked: 'marmot' });
  await person.library('Left out', { other: 'marmot' });
});

test('a 401 leads to both metadata documents, which any origin may read', async () => {
  const [, pointer] = /resource_metadata="([^"]+)"/.exec(
    (await nobody.callTool('search')).headers.get('www-authenticate'),
  );
  const resource = await (await fetch(pointer)).json();
  expect(resource).toMatchObject({ resource: `${nobody.url}/mcp`, authorization_servers: [nobody.url] });
  expect(await nobody.ok('GET', '/.well-known/oauth-protected-resource')).toEqual(resource);
  const { body, headers } = await nobody
    .with({ origin: 'https://any.example' })
    .send('GET', '/.well-known/oauth-authorization-server');
  expect([body.issuer, body.token_endpoint, headers.get('access-control-allow-origin')]).toEqual([
    nobody.url,
    `${nobody.url}/mcp/oauth/token`,
    '*',
  ]);
  expect(await nobody.status('GET', '/.well-known/openid-configuration')).toBe(404);
});

test('a token reaches what was picked, on MCP only, and is stored only as a hash', async () => {
  const client = await register();
  const returned = await client.approve(person, {}, { all_libraries: false, allowed_libraries: [uid] });
  expect([returned.searchParams.get('state'), returned.searchParams.get('iss')]).toEqual(['xyz', nobody.url]);
  const { body } = await client.exchange(returned);
  const caller = nobody.as(body.access_token);
  expect([
    await caller.finds('marmot'),
    await caller.status('GET', '/session'),
    await nobody.as(body.refresh_token).mcpStatus(),
  ]).toEqual([['picked'], 401, 401]);
  const stored = JSON.stringify(await inspect('SELECT * FROM oauth_record'));
  for (const secret of [body.access_token, body.refresh_token, returned.searchParams.get('code')]) {
    expect([stored.includes(secret), stored.includes(hashSecret(secret))]).toEqual([false, true]);
  }
});

test.each([
  ['a wrong PKCE verifier', async () => ({ code_verifier: 'w'.repeat(43) }), 'invalid_grant'],
  ['a missing PKCE verifier', async () => ({ code_verifier: undefined }), 'invalid_grant'],
  ["another client's code", async () => ({ client_id: (await register()).id }), 'invalid_grant'],
  ['another redirect URI', async () => ({ redirect_uri: `${CALLBACK}2` }), 'invalid_grant'],
  ['a foreign resource', async () => ({ resource: 'https://other.example/mcp' }), 'invalid_target'],
])('%s gets no token', async (_name, fields, error) => {
  const client = await register();
  const { status, body } = await client.exchange(await client.approve(person), await fields());
  expect([status, body.error, body.access_token]).toEqual([400, error, undefined]);
});

test('a code works once, also in a race, and reusing it ends what it gave', async () => {
  const client = await register();
  const raced = await client.approve(person);
  const statuses = (await Promise.all([1, 2, 3, 4].map(() => client.exchange(raced)))).map(
    ({ status }) => status,
  );
  expect(statuses.filter((status) => status !== 400)).toEqual([200]);
  const returned = await client.approve(person);
  const first = await client.exchange(returned);
  expect((await client.exchange(returned)).body.error).toBe('invalid_grant');
  expect(await nobody.as(first.body.access_token).mcpStatus()).toBe(401);
});

test.each([
  [{ code_challenge: undefined, code_challenge_method: undefined }, 'invalid_request'],
  [{ code_challenge_method: 'plain' }, 'invalid_request'],
  [{ resource: 'https://other.example/mcp' }, 'invalid_target'],
  [{ response_type: 'token' }, 'unsupported_response_type'],
])('authorising with %o returns the standard error to the client', async (parameters, error) => {
  expect((await (await register()).authorize(parameters)).location).toMatch(
    new RegExp(`^${CALLBACK}[?#]error=${error}&`),
  );
});

test.each([
  { client_id: 'unknown' },
  { client_id: '\0<b>' },
  { redirect_uri: 'https://evil.example/' },
  { redirect_uri: `${CALLBACK}/more` },
  { redirect_uri: 'http://localhost:9/callback' },
])('authorising with %o gives a readable page, and no redirect', async (parameters) => {
  const { status, location, text } = await (await register()).authorize(parameters);
  expect([status, location, text]).toEqual([
    400,
    null,
    expect.stringContaining('This client cannot be connected'),
  ]);
});

test('only a person, in the browser that began the request, can approve it, and they can decline', async () => {
  const client = await register();
  const token = await person.token();
  const fromToken = nobody.as((await nobody.ok('POST', '/sessions', { key: token.secret })).token);
  const decision = `${(await client.authorize()).location}/decision`;
  for (const caller of [token, fromToken])
    expect((await client.browse('POST', decision, { person: caller, body: { approve: true } })).status).toBe(
      403,
    );
  expect(await person.status('POST', decision, { approve: true })).toBe(404);
  expect((await client.approve(person, {}, { approve: false })).searchParams.get('error')).toBe(
    'access_denied',
  );
});

test('a device polls until a person approves its code', async () => {
  const client = await register({ grant_types: [DEVICE_GRANT], redirect_uris: undefined });
  const { device_code, user_code, verification_uri } = (await client.post('device', {})).body;
  const poll = async () => (await client.post('token', { grant_type: DEVICE_GRANT, device_code })).body;
  const approve = (by, code) =>
    by.status('POST', '/api/v1/device-approvals', {
      approve: true,
      user_code: code,
      allowed_libraries: [uid],
    });
  expect([verification_uri, (await poll()).error]).toEqual([`${nobody.url}/device`, 'authorization_pending']);
  expect([
    await approve(await person.token(), user_code),
    await approve(person, 'BBBB-BBBB'),
    await approve(person, user_code.toLowerCase()),
    await approve(person, user_code),
  ]).toEqual([403, 404, 204, 404]);
  expect(await nobody.as((await poll()).access_token).finds('marmot')).toEqual(['picked']);
  expect((await poll()).error).toBe('invalid_grant');
});

test('one flow alternates between two instances', async () => {
  const second = await serverForTest({ ...database.env, MNEMOSYNE_PUBLIC_URL: nobody.url });
  const client = await OauthClient.register([nobody.url, second.url]);
  const connection = await client.connect(person);
  const refreshed = await client.refresh(connection.tokens.refresh_token);
  expect([client.step, await client.next().as(refreshed.body.access_token).mcpStatus()]).toEqual([6, 200]);
});
