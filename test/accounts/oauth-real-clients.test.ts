import { beforeAll, expect, test } from 'vitest';
import { DEVICE_GRANT } from '@/lib/accounts/oauth/metadata';
import { connectionOf, OauthClient } from '@/test/support/oauth-client';
import { age, register } from '@/test/support/oauth-records';
import { sql } from '@/test/support/postgres';
import { waitFor } from '@/test/support/server';
import { newPerson, nobody, ownServer, serverForTest } from '@/test/support/shared';

// Each title names something that a real client sends or does.

let person;
beforeAll(async () => {
  person = await newPerson();
});

test.each(['localhost', '127.0.0.1'])('a port on %s that was not registered', async (host) => {
  const client = await register({ redirect_uris: [`http://${host}/callback`] });
  expect(
    await (await client.connect(person, { redirect_uri: `http://${host}:53682/callback` })).mcpStatus(),
  ).toBe(200);
});

test.each([
  [[], undefined],
  [['https://www.cursor.com/agents/mcp/oauth/callback'], 'web'],
])("Cursor's own scheme, with %j as a %s client", async (others, application_type) => {
  const client = await register({
    redirect_uris: ['cursor://anysphere.cursor-mcp/oauth/callback', ...others],
    application_type,
  });
  expect((await client.approve(person)).href).toMatch(
    /^cursor:\/\/anysphere\.cursor-mcp\/oauth\/callback\?code=/,
  );
});

test.each([
  'javascript:alert(1)',
  'data:text/html,x',
  'file:///etc/passwd',
  'unlisted://app',
  'http://lan.example/cb',
])('%s is never a redirect URI', async (uri) => {
  expect((await nobody.send('POST', '/mcp/oauth/register', { redirect_uris: [uri] })).body.error).toBe(
    'invalid_redirect_uri',
  );
});

test('grant types that will not be used, and null or empty fields', async () => {
  const client = await register({
    grant_types: ['authorization_code', 'client_credentials', 'implicit'],
    client_name: null,
    logo_uri: '',
    contacts: [],
    scope: 'all',
    jwks: null,
    response_types: null,
  });
  expect(client.registration.grant_types).toEqual(['authorization_code', 'refresh_token']);
  expect(await (await client.connect(person)).mcpStatus()).toBe(200);
});

test.each(['none', 'client_secret_post', 'client_secret_basic'])(
  'the method %s is echoed and works',
  async (method) => {
    const client = await register({ token_endpoint_auth_method: method });
    const { token_endpoint_auth_method, client_secret } = client.registration;
    expect([token_endpoint_auth_method, client_secret === undefined]).toEqual([method, method === 'none']);
    const returned = await client.approve(person);
    expect((await client.exchange(returned, { client_secret: 'wrong' })).body.error).toBe('invalid_client');
    const basic =
      method === 'client_secret_basic'
        ? [{ client_secret: undefined }, { authorization: `Basic ${btoa(`${client.id}:${client_secret}`)}` }]
        : [];
    expect((await client.exchange(returned, ...basic)).status).toBe(200);
  },
);

test.each([
  [undefined, undefined, 'read'],
  ['openid offline_access admin manage', undefined, 'read'],
  ['read write mcp:tools', ['read'], 'read'],
  ['write', ['write'], 'read write'],
])('the scope "%s", approved as %j, gives "%s" and a refresh token', async (scope, scopes, granted) => {
  const connection = await (
    await register()
  ).connect(person, { scope, nonce: 'n', prompt: 'consent' }, { scopes });
  expect(connection.tokens).toEqual({
    scope: granted,
    refresh_token: expect.any(String),
    access_token: expect.any(String),
    expires_in: 3600,
    token_type: 'Bearer',
  });
  expect((await connection.tool('get_session_identity')).scopes.join(' ')).toBe(granted);
});

test.each(['', '/', '/mcp', '/mcp/'])('the resource ending "%s", and none on refresh', async (ending) => {
  const client = await register();
  const { body } = await client.exchange(await client.approve(person, { resource: nobody.url + ending }), {
    resource: `${nobody.url}/mcp/`,
  });
  expect(await nobody.as((await client.refresh(body.refresh_token)).body.access_token).mcpStatus()).toBe(200);
});

test('one refresh token twice at once keeps both, and after the grace ends only that connection', async () => {
  const client = await register();
  const [bystander, connection] = [await client.connect(person), await client.connect(person)];
  const twins = await Promise.all(
    [1, 2].map(async () => (await client.refresh(connection.tokens.refresh_token)).body),
  );
  for (const twin of twins)
    expect(await nobody.as((await client.refresh(twin.refresh_token)).body.access_token).mcpStatus()).toBe(
      200,
    );
  await age(connection.id, 'RefreshToken', 'consumed_at', '61 seconds');
  expect((await client.refresh(connection.tokens.refresh_token)).body.error).toBe('invalid_grant');
  expect([await nobody.as(twins[0].access_token).mcpStatus(), await bystander.mcpStatus()]).toEqual([
    401, 200,
  ]);
});

test('a client id kept for ever: only the never approved are pruned, and registration is limited', async () => {
  const { server, database: own, admin: operator } = await ownServer();
  const [approved, ignored] = [
    await OauthClient.register(server.url),
    await OauthClient.register(server.url),
  ];
  await approved.connect(operator);
  await sql(own.superuserUrl, "UPDATE oauth_record SET expires_at = expires_at - interval '10 years'");
  await server.stop();
  await serverForTest(server.env);
  await waitFor('pruning', async () => (await ignored.authorize()).status === 400);
  expect(await (await approved.connect(operator)).mcpStatus()).toBe(200);
  for (let count = 0; count < 100; count++) await OauthClient.register(server.url);
  await expect(OauthClient.register(server.url)).rejects.toThrow(/429/);
});

test('a client that refreshes on 401 only: expiry is 401 first, a missing scope 403, throttling 429', async () => {
  const connection = await connectionOf(person);
  const { status, headers } = await connection.callTool('remember', { content: 'x' });
  expect([status, headers.get('www-authenticate')]).toEqual([
    403,
    expect.stringMatching(/error="insufficient_scope", scope="read write"/),
  ]);
  await age(connection.id, 'AccessToken', 'expires_at', '1 hour');
  expect((await connection.callTool('remember', { content: 'x' })).body).toMatchObject({
    status: 401,
    code: 'AUTH_EXPIRED',
  });

  const limited = await connectionOf((await ownServer({ MNEMOSYNE_RATE_LIMIT: '2' })).admin);
  expect([await limited.mcpStatus(), await limited.mcpStatus(), await limited.mcpStatus()]).toEqual([
    200, 200, 429,
  ]);
});

test('a proxy that ends TLS: every URL comes from the public one', async () => {
  const { server, admin: operator } = await ownServer({ MNEMOSYNE_PUBLIC_URL: 'https://kb.example' });
  const client = await OauthClient.register(server.url, {
    grant_types: ['authorization_code', DEVICE_GRANT],
  });
  const { location } = await client.authorize({ resource: 'https://kb.example/mcp' });
  const { body } = await client.browse('POST', `${location}/decision`, {
    person: operator,
    body: { approve: true },
  });
  const metadata = await operator
    .with({ 'x-forwarded-host': 'evil.example' })
    .ok('GET', '/.well-known/oauth-authorization-server');
  const urls = [
    body.redirect_to,
    (await client.post('device', {})).body.verification_uri,
    ...Object.values(metadata).filter((value) => String(value).startsWith('http')),
  ];
  expect(new Set(urls.map((url) => new URL(url).origin))).toEqual(new Set(['https://kb.example']));
  expect(new URL((await client.browse('GET', body.redirect_to)).location).searchParams.get('iss')).toBe(
    'https://kb.example',
  );
});
