import { beforeAll, expect, test } from 'vitest';
import { newPerson, nobody, ownServer } from '@/test/support/shared';

let person;
beforeAll(async () => void (person = await newPerson()));

test.each(['/healthz', '/api/v1/health', '/mcp/health'])(
  '%s needs no credential, with or without a slash',
  async (path) => {
    for (const form of [path, `${path}/`]) expect(await nobody.ok('GET', form)).toEqual({ status: 'ok' });
  },
);

test('an error is a problem with its request id', async () => {
  const { status, headers, body } = await person.send('POST', '/api/v1/tokens', { name: 5, colour: 'red' });
  expect([status, headers.get('content-type')]).toEqual([400, 'application/problem+json']);
  expect(body).toMatchObject({
    status: 400,
    code: 'INVALID_REQUEST',
    request_id: headers.get('x-request-id'),
    type: expect.any(String),
    title: expect.any(String),
  });
  expect(Object.keys(body.errors)).toEqual(['name', 'colour']);
});

test.each([
  ['GET', '/api/v1/nothing', undefined, 404],
  ['GET', '/library/api/workspaces/%00/', undefined, 404],
  ['GET', '/library/api/workspaces/%E0%A4%A/', undefined, 404],
  ['GET', '/api/v1/tokens?cursor=zzz', undefined, 400],
  ['PUT', '/session', undefined, 405],
  ['POST', '/api/v1/tokens', '{"name":', 400],
  ['POST', '/api/v1/tokens', '[]', 400],
  ['POST', '/api/v1/tokens', new URLSearchParams({ name: 'x' }), 415],
  ['POST', '/api/v1/tokens', '\uFEFF{"name":"x","expires_at":null}', 201],
])('%s %s with %s gives %i', async (method, path, body, status) => {
  expect(await person.status(method, path, body)).toBe(status);
});

test('the first credential present is the only one considered', async () => {
  const key = nobody.with({ 'x-api-key': person.secret });
  expect(await key.status('GET', '/session')).toBe(200);
  expect(await key.with({ authorization: 'Bearer wrong' }).status('GET', '/session')).toBe(401);
  expect(await nobody.with({ authorization: `bEaReR ${person.secret}` }).status('GET', '/session')).toBe(200);
  expect(await nobody.status('GET', `/session?access_token=${person.secret}`)).toBe(401);
  for (const scheme of ['Token', 'Basic'])
    expect(
      (await key.with({ authorization: `${scheme} ${person.secret}` }).send('GET', '/session')).body.detail,
    ).toMatch(/Bearer/);
});

test('CORS allows configured origins only, and never with cookies', async () => {
  const preflight = async (origin) => (await nobody.with({ origin }).send('OPTIONS', '/mcp')).headers;
  expect((await preflight('https://app.example')).get('access-control-allow-origin')).toBe(
    'https://app.example',
  );
  expect((await preflight('https://app.example')).get('access-control-allow-credentials')).toBeNull();
  expect((await preflight('https://evil.example')).get('access-control-allow-origin')).toBeNull();
});

test('a credential over its rate limit is told when to retry, and others go on', async () => {
  const { admin: operator } = await ownServer({ MNEMOSYNE_RATE_LIMIT: '3' });
  const token = await operator.token();
  for (let call = 0; call < 3; call++) await token.ok('GET', '/session');
  const { status, headers } = await token.send('GET', '/session');
  expect([status, Number(headers.get('retry-after')) > 0]).toEqual([429, true]);
  expect(await operator.status('GET', '/session')).toBe(200);
});
