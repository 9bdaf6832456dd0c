import { createHash, randomUUID } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';
import { TOKENS } from '@/test/support/delegation';
import { PASSWORD } from '@/test/support/person';
import { runCommand } from '@/test/support/server';
import { admin, database, inspect, newPerson, nobody } from '@/test/support/shared';

let owner, first, second;
beforeAll(async () => {
  owner = await newPerson();
  first = await owner.library('First');
  second = await owner.library('Second');
});

test.each([
  ['nothing', () => ({}), ['read'], 0],
  ['libraries', () => ({ allowed_libraries: [first.toUpperCase()] }), ['read'], 1],
  ['all libraries', () => ({ all_libraries: true }), ['read'], 2],
  ['tools', () => ({ allowed_tools: ['search'] }), ['read'], 0],
  ['the write scope', () => ({ scopes: ['write'] }), ['read', 'write'], 0],
])(
  'a token that names %s gets the documented scopes and libraries',
  async (_name, fields, scopes, libraries) => {
    const { token } = await owner.ok('POST', TOKENS, { name: 'Plain', ...fields() });
    const identity = await owner.as(token).ok('GET', '/session');
    expect([identity.scopes, identity.libraries.length]).toEqual([scopes, libraries]);
  },
);

test('only the hash is stored, and the mask is its start', async () => {
  const { id, token, masked } = await owner.ok('POST', TOKENS, { name: 'Stored' });
  const [row] = await inspect('SELECT * FROM token WHERE id = $1', [id]);
  expect(row.hash).toBe(createHash('sha256').update(token).digest('hex'));
  expect(masked).toBe(`tok_…${row.hash.slice(0, 8)}`);
  expect(JSON.stringify([row, await owner.ok('GET', TOKENS)])).not.toContain(token);
});

test("an unknown tool is 400, and someone else's library reads as a missing one", async () => {
  expect((await owner.send('POST', TOKENS, { name: 'x', allowed_tools: ['fly'] })).body.detail).toMatch(
    /"fly" is not a tool/,
  );
  const refusal = async (uid) =>
    (await admin.send('POST', TOKENS, { name: 'x', allowed_libraries: [uid] })).body.errors;
  expect(await refusal(first)).toEqual({
    allowed_libraries: [expect.stringMatching(/not a library that you may/)],
  });
  expect(await refusal(first)).toEqual(await refusal(randomUUID()));
});

test('an edit, an expiry and a revocation each hold from the next request', async () => {
  const token = await owner.token({ allowed_libraries: [first] });
  await owner.ok('PATCH', `${TOKENS}/${token.id}`, { allowed_libraries: [second] });
  expect(await token.reaches()).toEqual([second]);
  await inspect('UPDATE token SET expires_at = now() - interval $$1 second$$ WHERE id = $1', [token.id]);
  expect((await token.send('GET', '/session')).body.code).toBe('AUTH_EXPIRED');
  await owner.ok('PATCH', `${TOKENS}/${token.id}`, { expires_at: null });
  expect(await token.mcpStatus()).toBe(200);
  await owner.ok('DELETE', `${TOKENS}/${token.id}`);
  expect(await token.mcpStatus()).toBe(401);
});

test('a rotated token keeps its id and restrictions, and only one old secret overlaps', async () => {
  const token = await owner.token({ allowed_libraries: [first] });
  const rotate = async (body) =>
    nobody.as((await owner.ok('POST', `${TOKENS}/${token.id}/rotate`, body)).token);
  const next = await rotate({ overlap_seconds: 600 });
  expect(await next.ok('GET', '/session')).toEqual(await token.ok('GET', '/session'));
  const last = await rotate();
  expect([await token.mcpStatus(), await next.mcpStatus(), await last.reaches()]).toEqual([
    401,
    401,
    [first],
  ]);
});

test("an admin's manage token cannot create, edit or rotate its way to admin", async () => {
  const [manager, mighty] = [await admin.token(), await admin.token({ scopes: ['admin'] })];
  const attempts = [
    ['POST', TOKENS, { name: 'x', scopes: ['admin'] }],
    ['PATCH', `${TOKENS}/${manager.id}`, { scopes: ['manage', 'admin'] }],
    ['PATCH', `${TOKENS}/${mighty.id}`, { expires_at: null }],
    ['PATCH', `${TOKENS}/${mighty.id}`, { scopes: ['read'] }],
    ['POST', `${TOKENS}/${mighty.id}/rotate`],
    ['POST', '/api/v1/users', { username: 'x', password: PASSWORD, role: 'admin' }],
  ];
  const session = nobody.as((await nobody.ok('POST', '/sessions', { key: manager.secret })).token);
  for (const caller of [manager, session])
    for (const attempt of attempts) expect(await caller.status(...attempt), attempt.join(' ')).toBe(403);
});

test("an admin lists and revokes another's token, and never edits or rotates it", async () => {
  const token = await owner.token();
  expect((await admin.ok('GET', `${TOKENS}?all=true&q=${owner.username}`)).data[0].id).toBe(token.id);
  expect(await admin.status('PATCH', `${TOKENS}/${token.id}`, { name: 'x' })).toBe(404);
  expect(await admin.status('POST', `${TOKENS}/${token.id}/rotate`)).toBe(404);
  await admin.ok('DELETE', `${TOKENS}/${token.id}`);
  expect(await token.mcpStatus()).toBe(401);
});

test('the narrowing header narrows and cannot widen', async () => {
  const [all, one] = [
    await owner.token({ all_libraries: true }),
    await owner.token({ allowed_libraries: [first] }),
  ];
  expect(await all.with({ 'x-mnemosyne-library': second }).reaches()).toEqual([second]);
  for (const uid of [second, randomUUID()])
    expect(await one.with({ 'x-mnemosyne-library': `${first},${uid}` }).mcpStatus()).toBe(403);
});

test.each([
  [['tokens', 'create'], [], ['read']],
  [['create_user_token'], [], ['read', 'write', 'manage']],
  [['create_user_token'], ['--all-libraries'], ['read']],
  [['create_user_token'], ['--tools', 'search'], ['read']],
])('%j with %j gives %j', async (command, flags, scopes) => {
  const { stdout, stderr } = await runCommand(
    [...command, '--user', owner.username, '--name', 'x', ...flags],
    database.env,
  );
  expect((await owner.as(stdout.trim()).ok('GET', '/session')).scopes).toEqual(scopes);
  expect(stderr.includes('because Daedalus needs them')).toBe(scopes.includes('manage'));
});
