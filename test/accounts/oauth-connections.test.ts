import { beforeAll, expect, test } from 'vitest';
import { connectionOf } from '@/test/support/oauth-client';
import { register } from '@/test/support/oauth-records';
import { admin, newPerson } from '@/test/support/shared';

let person, uid;
beforeAll(async () => {
  person = await newPerson();
  uid = await person.library('Picked', { picked: 'marmot' });
  await person.library('Left out', { other: 'marmot' });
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
