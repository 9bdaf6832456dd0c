import { randomBytes, randomUUID } from 'node:crypto';
import { decodeJwt, decodeProtectedHeader, UnsecuredJWT } from 'jose';
import { beforeAll, expect, test } from 'vitest';
import { jwtForger } from '@/test/support/forge-jwt';
import { teamsPath } from '@/test/support/person';
import { admin, database, inspect, newPerson, nobody, ownServer } from '@/test/support/shared';

let owner, team, sign, claims;

beforeAll(async () => {
  owner = await newPerson();
  team = await owner.team();
  claims = decodeJwt(team.secret);
  sign = await jwtForger(database, team.secret);
});

const now = () => Math.floor(Date.now() / 1000);

test('a team JWT has exactly the documented claims, and lasts ten years', () => {
  expect(claims).toEqual({
    iss: 'mnemosyne',
    aud: 'mnemosyne',
    sub: `team:${team.id}`,
    typ: 'team',
    iat: expect.any(Number),
    exp: expect.any(Number),
    jti: expect.stringMatching(/^[0-9a-f-]{36}$/),
  });
  expect((claims.exp - claims.iat) / (365.25 * 86_400)).toBeCloseTo(10);
});

test('the same claims signed here are accepted, so each refusal below is due to its one change', async () => {
  expect(await nobody.as(await sign()).mcpStatus()).toBe(200);
});

test('an expiry within the leeway is accepted', async () => {
  expect(await nobody.as(await sign({ exp: now() - 1 })).mcpStatus()).toBe(200);
});

test.each([
  ['another HMAC algorithm', () => sign({}, { alg: 'HS512' })],
  ['no algorithm', () => new UnsecuredJWT(claims).encode()],
  ['an unknown kid', () => sign({}, { kid: randomUUID() })],
  ['a kid that is no UUID', () => sign({}, { kid: "' OR 1=1" })],
  ['no kid', () => sign({}, { kid: undefined })],
  ['a bad signature', () => sign({}, {}, randomBytes(32))],
  ['an expiry over 30 seconds past', () => sign({ exp: now() - 31 }), 'AUTH_EXPIRED'],
  ['no expiry', () => sign({ exp: undefined })],
  ['no signature', async () => (await sign()).replace(/[^.]+$/, '')],
  ['a signature that is cut short', async () => (await sign()).slice(0, -3)],
  ['a bad signature and a past expiry', () => sign({ exp: now() - 31 }, {}, randomBytes(32))],
  ['an expiry that is no number', () => sign({ exp: 'never' })],
  ['a start in the future', () => sign({ nbf: now() + 60 })],
  ['no issuer', () => sign({ iss: undefined })],
  ['no audience', () => sign({ aud: undefined })],
  ['another issuer', () => sign({ iss: 'daedalus' })],
  ['another audience', () => sign({ aud: 'pallas' })],
  ['another typ', () => sign({ typ: 'turn' }), 'AUTH_INVALID', /Per-turn JWTs are no longer accepted/],
  ['no typ', () => sign({ typ: undefined }), 'AUTH_INVALID', /Per-turn JWTs are no longer accepted/],
  ['a subject without its prefix', () => sign({ sub: team.id })],
  ['a subject that is no UUID', () => sign({ sub: 'team:7' })],
  ['an unknown team', () => sign({ sub: `team:${randomUUID()}` })],
  ['another jti', () => sign({ jti: randomUUID() })],
  ['a null jti', () => sign({ jti: null })],
])('a JWT with %s is refused', async (_name, make, code = 'AUTH_INVALID', detail = /./) => {
  const { status, body, headers } = await nobody.as(await make()).callTool('list_libraries');
  expect([status, body.code]).toEqual([401, code]);
  expect(body.detail).toMatch(detail);
  expect(headers.get('www-authenticate')).toMatch(/^Bearer /);
});

test('a JWT is refused outside MCP', async () => {
  expect(await team.status('GET', '/session')).toBe(401);
  expect(await team.status('POST', '/api/v1/search', { query: 'x' })).toBe(401);
});

test("an inactive team's JWT is refused", async () => {
  const deleted = await owner.team();
  await owner.ok('DELETE', teamsPath(deleted.id));
  expect(await deleted.mcpStatus()).toBe(401);
});

test('the previous JWT works within its overlap, and is refused after it', async () => {
  const rotated = await owner.team();
  await owner.ok('POST', teamsPath(rotated.id, 'rotate/'), { overlap_seconds: 3600 });
  expect(await rotated.mcpStatus()).toBe(200);
  await inspect("UPDATE team SET previous_until = previous_until - interval '1 hour' WHERE id = $1", [
    rotated.id,
  ]);
  expect(await rotated.mcpStatus()).toBe(401);
});

test("a disabled owner's JWT is refused", async () => {
  const person = await newPerson();
  const theirs = await person.team();
  await admin.ok('PATCH', `/api/v1/users/${person.username}`, { active: false });
  expect(await theirs.mcpStatus()).toBe(401);
});

test('a JWT from a retired key is refused, and one from a merely older key is not', async () => {
  const { admin: operator } = await ownServer();
  const older = await operator.team();
  await operator.ok('POST', '/api/v1/signing-keys/rotate');
  const newer = await operator.team();
  expect(await older.mcpStatus()).toBe(200);
  await operator.ok('POST', `/api/v1/signing-keys/${decodeProtectedHeader(older.secret).kid}/retire`);
  expect([await older.mcpStatus(), await newer.mcpStatus()]).toEqual([401, 200]);
});
