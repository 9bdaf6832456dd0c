import { expect, test } from 'vitest';
import { cookieCaller } from '@/test/support/browser-cookie';
import { Caller } from '@/test/support/caller';
import { inSeconds, sessionOf, statusesOf, TOKENS } from '@/test/support/delegation';
import { connectionOf } from '@/test/support/oauth-client';
import { PASSWORD } from '@/test/support/person';
import { waitFor } from '@/test/support/server';
import { admin, inspect, newPerson, nobody, ownServer } from '@/test/support/shared';

const cookieOf = ({ url, username }) => cookieCaller(url, { username, password: PASSWORD });
const idOf = async (caller) => (await caller.ok('GET', '/session')).credential.id;

test("a session made from a token has that token's present rights, and ends with its secret", async () => {
  const person = await newPerson();
  const [first, second] = [await person.library('First'), await person.library('Second')];
  const token = await person.token({ allowed_libraries: [first] });
  const session = await sessionOf(token);
  expect(await session.ok('GET', '/session')).toMatchObject({ scopes: ['read'], libraries: [first] });
  expect(await session.status('GET', '/sessions')).toBe(403);
  expect(await nobody.status('POST', '/sessions', { key: session.secret })).toBe(401);
  await person.ok('PATCH', `/api/v1/tokens/${token.id}`, { allowed_libraries: [second] });
  expect(await session.reaches()).toEqual([second]);
  await person.ok('POST', `/api/v1/tokens/${token.id}/rotate`);
  expect(await session.mcpStatus()).toBe(401);
  expect((await person.ok('GET', '/sessions')).data).toMatchObject([{ current: true }]);
});

test("any session ends itself, a user their own, and an admin anyone's", async () => {
  const [person, stranger] = [await newPerson(), await newPerson()];
  const weak = await sessionOf(await person.token({ scopes: ['read'] }));
  const id = await idOf(person);
  expect([
    await weak.status('DELETE', `/sessions/${id}`),
    await stranger.status('DELETE', `/sessions/${id}`),
    await stranger.status('GET', '/sessions?all=true'),
  ]).toEqual([403, 404, 403]);
  await weak.ok('DELETE', `/sessions/${await idOf(weak)}`);
  await admin.ok('DELETE', `/sessions/${id}`);
  expect([await weak.mcpStatus(), await person.mcpStatus()]).toEqual([401, 401]);
});

test('a password change needs the current one, and ends only the other password sessions', async () => {
  const person = await newPerson();
  const [other, viaToken] = [await cookieOf(person), await sessionOf(await person.token())];
  const change = (current_password) =>
    person.status('PUT', '/api/v1/password', { current_password, new_password: 'a new password' });
  expect([await change('wrong'), await other.mcpStatus(), await change(PASSWORD)]).toEqual([400, 200, 204]);
  expect([await person.mcpStatus(), await other.mcpStatus(), await viaToken.mcpStatus()]).toEqual([
    200, 401, 200,
  ]);
  expect(await nobody.status('POST', '/sessions', { username: person.username, password: PASSWORD })).toBe(
    401,
  );
});

test('an unknown user and a wrong password get the same answer', async () => {
  const attempt = async (username) => ({
    ...(await nobody.send('POST', '/sessions', { username, password: 'wrong' })).body,
    request_id: 0,
  });
  expect(await attempt((await newPerson()).username)).toEqual(await attempt('no-such-user'));
});

test('ten failures lock that account at that address, whatever forwarding header is forged', async () => {
  const { username } = await newPerson();
  const attempt = (password, index = 0) =>
    nobody
      .with({ 'x-forwarded-for': `203.0.113.${index}`, 'x-mnemosyne-origin': `from 203.0.113.${index}` })
      .status('POST', '/sessions', { username, password });
  const statuses = await Promise.all(Array.from({ length: 12 }, (_, index) => attempt('wrong', index)));
  expect(statuses.sort()).toEqual([...Array(10).fill(401), 429, 429]);
  expect(await attempt(PASSWORD)).toBe(429);
  await expect(cookieCaller(nobody.url, { username, password: PASSWORD })).rejects.toThrow(/Too.many.failed/);
  expect(await (await newPerson()).mcpStatus()).toBe(200);
});

test('the cookie is guarded, says nothing to scripts, and writes only from our own origin', async () => {
  const browser = await cookieOf(await newPerson());
  expect(browser.setCookie).toMatch(/HttpOnly; SameSite=Lax$/);
  expect(Object.keys(await browser.ok('GET', '/api/auth/session'))).toEqual(['expires']);
  const write = (caller) => caller.status('POST', '/api/v1/libraries', { name: 'x' });
  expect(await write(browser)).toBe(201);
  for (const origin of ['https://evil.example', 'https://app.example', 'null'])
    expect(await write(browser.with({ origin }))).toBe(403);
  expect(await write(nobody.with({ cookie: browser.headers.cookie }))).toBe(403);
});

test('behind HTTPS the cookie is Secure, and a forged Host reaches no URL', async () => {
  const { admin: operator } = await ownServer({
    MNEMOSYNE_PUBLIC_URL: 'https://kb.example',
    MNEMOSYNE_TRUSTED_PROXIES: 'none',
  });
  expect((await cookieOf(operator)).setCookie).toMatch(/^__Host-.*Secure/);
  const providers = await new Caller(operator.url)
    .with({ 'x-forwarded-host': 'evil.example' })
    .ok('GET', '/api/auth/providers');
  expect(providers.credentials.callbackUrl).toMatch(/^https:\/\/kb\.example\//);
});

test.each(['/login', '/profile/tokens', '/profile/tokens/', '/no-such-page'])(
  '%s forbids framing and inline scripts without its nonce',
  async (path) => {
    const { headers, text, status } = await (await cookieOf(admin)).send('GET', path);
    expect(status).toBe(path === '/no-such-page' ? 404 : 200);
    const policy = headers.get('content-security-policy');
    const [, nonce] = /script-src 'self' 'nonce-([^']+)';/.exec(policy);
    expect([policy.includes("frame-ancestors 'none'"), headers.get('x-content-type-options')]).toEqual([
      true,
      'nosniff',
    ]);
    expect(text.match(/<script(?![^>]* src=)[^>]*>/g).filter((tag) => !tag.includes(nonce))).toEqual([]);
  },
);

test('disabling and demoting hold at once, and the last admin can be neither', async () => {
  const { admin: first } = await ownServer();
  const change = (by, of, body) => by.status('PATCH', `/api/v1/users/${of.username}`, body);
  expect([
    await change(first, first, { active: false }),
    await change(first, first, { role: 'user' }),
  ]).toEqual([409, 409]);
  const second = await first.createPerson('admin');
  const token = await second.token({ scopes: ['admin'] });
  await change(first, second, { role: 'user' });
  expect(await token.status('GET', '/api/v1/users')).toBe(403);
  await change(first, second, { active: false });
  expect([await token.mcpStatus(), await second.mcpStatus()]).toEqual([401, 401]);
});

test("a token's session leaves its calls, items and last use on the token, and shares its allowance", async () => {
  const { admin: operator } = await ownServer({ MNEMOSYNE_RATE_LIMIT: '500' });
  await operator.library('Notes', { Almanac: 'puffin' });
  const token = await operator.token({ all_libraries: true });
  const session = await sessionOf(token);
  await session.finds('puffin');
  expect(await operator.ok('GET', `/api/v1/credentials/token/${token.id}/use`)).toMatchObject({
    calls: [{ tool: 'search', calls: 1 }],
    items: [{ title: 'Almanac' }],
  });
  await waitFor(
    'the last use',
    async () => (await operator.ok('GET', `${TOKENS}/${token.id}`)).last_used_at,
    10,
  );
  for (let used = 1; used < 500; used++) await session.mcpStatus();
  expect(await statusesOf([token, await sessionOf(token)])).toEqual([429, 429]);
});

test('extending a token keeps its sessions, but brings none back once it has expired', async () => {
  const person = await newPerson();
  const token = await person.token({ expires_at: inSeconds(600) });
  const session = await sessionOf(token);
  const extend = () => person.ok('PATCH', `${TOKENS}/${token.id}`, { expires_at: inSeconds(7200) });
  await extend();
  expect(await session.mcpStatus()).toBe(200);
  await inspect('UPDATE token SET expires_at = now() WHERE id = $1', [token.id]);
  await extend();
  expect(await statusesOf([token, session])).toEqual([200, 401]);
});

test('enabling a user brings back their tokens, teams and connections, and no session', async () => {
  const person = await newPerson();
  const token = await person.token();
  const [resumed, ended] = [
    [token, await person.team(), await connectionOf(person)],
    [person, await cookieOf(person), await sessionOf(token)],
  ];
  for (const active of [false, true]) await admin.ok('PATCH', `/api/v1/users/${person.username}`, { active });
  expect(await statusesOf([...resumed, ...ended])).toEqual([200, 200, 200, 401, 401, 401]);
});
