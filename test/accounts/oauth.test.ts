import { beforeAll, describe, expect, test } from 'vitest';
import { hashSecret } from '@/lib/access/credentials/secrets';
import { DEVICE_GRANT } from '@/lib/accounts/oauth/metadata';
import { CALLBACK, connectionOf, OauthClient } from '@/test/support/oauth-client';
import { sql } from '@/test/support/postgres';
import { waitFor } from '@/test/support/server';
import { admin, database, inspect, newPerson, nobody, ownServer, serverForTest } from '@/test/support/shared';

let person, uid;
beforeAll(async () => {
  person = await newPerson();
  uid = await person.library('Picked', { picked: 'marmot' });
  await person.library('Left out', { other: 'marmot' });
});

const register = (metadata?) => OauthClient.register(nobody.url, metadata);
const age = (id, model, column, interval) =>
  inspect(
    `UPDATE oauth_record SET ${column} = ${column} - $3::interval WHERE connection_id = $1 AND model = $2`,
    [id, model, interval],
  );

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

test('a token may narrow a connection, and only a person may widen it', async () => {
  const connection = await connectionOf(person, {
    allowed_tools: ['search', 'list_libraries'],
    allowed_libraries: [uid],
  });
  const [path, manager] = [`/api/v1/connections/${connection.id}`, await person.token()];
  await manager.ok('PATCH', path, { all_libraries: false });
  expect(await connection.reaches()).toEqual([uid]);
  for (const wider of [
    { all_libraries: true },
    { scopes: ['write'] },
    { allowed_tools: [] },
    { allowed_tools: ['get_chunk'] },
    { allowed_libraries: await person.reaches() },
  ]) {
    expect(await manager.status('PATCH', path, wider)).toBe(403);
  }
  await person.ok('PATCH', path, { all_libraries: true });
  expect(await connection.reaches()).toHaveLength(2);
});

test('each approval is its own connection, which its client can revoke and another cannot', async () => {
  const client = await register();
  const [first, second] = [await client.connect(person), await client.connect(person)];
  await (await register()).post('revoke', { token: second.tokens.refresh_token });
  expect((await client.post('revoke', { token: first.tokens.refresh_token })).status).toBe(200);
  expect([await first.mcpStatus(), await second.mcpStatus()]).toEqual([401, 200]);
});

test('disabling the user ends both the token and its refresh', async () => {
  const [client, leaver] = [await register(), await newPerson()];
  const connection = await client.connect(leaver);
  await admin.ok('PATCH', `/api/v1/users/${leaver.username}`, { active: false });
  expect([
    await connection.mcpStatus(),
    (await client.refresh(connection.tokens.refresh_token)).body.error,
  ]).toEqual([401, 'invalid_grant']);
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

describe('what real clients send', () => {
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
          ? [
              { client_secret: undefined },
              { authorization: `Basic ${btoa(`${client.id}:${client_secret}`)}` },
            ]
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
    expect(await nobody.as((await client.refresh(body.refresh_token)).body.access_token).mcpStatus()).toBe(
      200,
    );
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
});
