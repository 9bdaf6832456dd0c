import { request } from 'undici';
import { beforeAll, expect, test } from 'vitest';
import { DEVICE_GRANT } from '@/lib/accounts/oauth/metadata';
import { loadSettings } from '@/lib/platform/config/settings';
import { Caller } from '@/test/support/caller';
import { CALLBACK, connectionOf, OauthClient } from '@/test/support/oauth-client';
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

test('one refresh token twice at once gives two access tokens, and after the grace ends only that connection', async () => {
  const client = await register();
  const [bystander, connection] = [await client.connect(person), await client.connect(person)];
  const twins = await Promise.all(
    [1, 2].map(async () => (await client.refresh(connection.tokens.refresh_token)).body),
  );
  for (const twin of twins) expect(await nobody.as(twin.access_token).mcpStatus()).toBe(200);
  await age(connection.id, 'RefreshToken', 'consumed_at', '61 seconds');
  expect((await client.refresh(connection.tokens.refresh_token)).body.error).toBe('invalid_grant');
  expect([await nobody.as(twins[0].access_token).mcpStatus(), await bystander.mcpStatus()]).toEqual([
    401, 200,
  ]);
});

test.each([
  [0, 61],
  [1, 61],
  [0, 1],
  [1, 1],
])(
  'after a replay in the grace period, answer %i goes on %i seconds later and the other leads nowhere',
  async (kept, seconds) => {
    const client = await register();
    const connection = await client.connect(person);
    const answers = [];
    for (let sent = 0; sent < 2; sent++)
      answers.push((await client.refresh(connection.tokens.refresh_token)).body);
    await age(connection.id, 'RefreshToken', 'consumed_at', `${seconds} seconds`);
    const next = nobody.as((await client.refresh(answers[kept].refresh_token)).body.access_token);
    expect(await next.mcpStatus()).toBe(200);
    expect((await client.refresh(answers[1 - kept].refresh_token)).body.error).toBe('invalid_grant');
    expect(await next.mcpStatus()).toBe(401);
  },
);

test('a second window that refreshes late keeps its connection for as long as the grace is set', async () => {
  const { server, database, admin } = await ownServer({ MNEMOSYNE_OAUTH_REFRESH_GRACE_SECONDS: '3600' });
  const client = await OauthClient.register(server.url);
  const connection = await client.connect(admin);
  const refreshAfter = async (time) => {
    const text = 'UPDATE oauth_record SET consumed_at = now() - $1::interval WHERE consumed_at IS NOT NULL';
    await sql(database.superuserUrl, text, [time]);
    return [(await client.refresh(connection.tokens.refresh_token)).status, await connection.mcpStatus()];
  };
  await client.refresh(connection.tokens.refresh_token);
  expect([await refreshAfter('50 minutes'), await refreshAfter('61 minutes')]).toEqual([
    [200, 200],
    [400, 401],
  ]);
});

test('with no grace, the second use of a refresh token ends its connection', async () => {
  const { server, admin } = await ownServer({ MNEMOSYNE_OAUTH_REFRESH_GRACE_SECONDS: '0' });
  const client = await OauthClient.register(server.url);
  const connection = await client.connect(admin);
  const refresh = async () => (await client.refresh(connection.tokens.refresh_token)).status;
  expect([await refresh(), await refresh(), await connection.mcpStatus()]).toEqual([200, 400, 401]);
});

test.each(['127.0.0.1', 'localhost'])(
  '/register, /authorize and /token, with no discovery, on %s',
  async (host) => {
    const site = new Caller(nobody.url.replace('127.0.0.1', host)).with({
      origin: 'https://web-client.example',
    });
    const registered = await site.send('POST', '/register', {
      redirect_uris: [CALLBACK],
      token_endpoint_auth_method: 'none',
    });
    const client = new OauthClient(site.url, registered.body);
    const { location } = await client.browse('GET', client.authorizePath().replace('/mcp/oauth', ''));
    const decided = await client.browse('POST', `${location}/decision`, { person, body: { approve: true } });
    expect(new URL(decided.body.redirect_to).origin).toBe(site.url);
    const returned = new URL((await client.browse('GET', decided.body.redirect_to)).location);
    const issued = await site.send(
      'POST',
      '/token',
      new URLSearchParams({
        grant_type: 'authorization_code',
        client_id: client.id,
        code: returned.searchParams.get('code'),
        code_verifier: client.verifier,
        redirect_uri: CALLBACK,
      }),
    );
    expect(await nobody.as(issued.body.access_token).mcpStatus()).toBe(200);
    for (const { headers } of [registered, issued])
      expect(headers.get('access-control-allow-origin')).toBe('*');
  },
);

test('a Host that is not ours never gets into the metadata or the challenge', async () => {
  for (const path of ['/.well-known/oauth-protected-resource/mcp', '/mcp']) {
    const { headers, body } = await request(nobody.url + path, { headers: { host: 'evil.example' } });
    const said = `${headers['www-authenticate']} ${await body.text()}`;
    expect([said.includes(nobody.url), said.includes('evil')]).toEqual([true, false]);
  }
});

test('a browser extension whose origin is allowed', async () => {
  const allowed = [
    'chrome-extension://abcdefghijklmnop',
    'moz-extension://0b6f2c1e-77aa',
    'safari-web-extension://0B6F2C1E-77AA',
  ];
  const { admin } = await ownServer({
    MNEMOSYNE_ALLOWED_ORIGINS: `${allowed.join('/,')} https://app.example`,
  });
  for (const origin of allowed) {
    const { status, headers } = await admin.with({ origin }).callTool('get_health');
    expect([status, headers.get('access-control-allow-origin')]).toEqual([200, origin]);
  }
  for (const origin of ['chrome-extension://other', 'null'])
    expect(await admin.with({ origin }).mcpStatus()).toBe(403);
});

test.each(['chrome-extension://*', 'chrome-extension://abc/page.html', 'file://', 'null'])(
  '%s cannot be an allowed origin',
  (origin) => {
    expect(() => loadSettings({ MNEMOSYNE_ALLOWED_ORIGINS: origin })).toThrow(
      /MNEMOSYNE_ALLOWED_ORIGINS must/,
    );
  },
);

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
  const { server, admin: operator } = await ownServer({
    MNEMOSYNE_PUBLIC_URL: 'https://kb.example',
    MNEMOSYNE_TRUSTED_PROXIES: 'none',
  });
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
