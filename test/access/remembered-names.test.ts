import { expect, test } from 'vitest';
import { rotationOf } from '@/test/support/delegation';
import { connectMcp } from '@/test/support/mcp-client';
import { newPerson } from '@/test/support/shared';

async function writer() {
  const person = await newPerson();
  const uid = await person.library('Notes');
  return { person, uid, token: await person.token({ scopes: ['write'], all_libraries: true }) };
}
const stampOf = async (client) =>
  (await client.callTool({ name: 'remember', arguments: { content: 'Sloe' } })).structuredContent.attribution
    .client_name;

test('a name from initialize stamps its MCP writes, and no REST write', async () => {
  const { token } = await writer();
  const client = await connectMcp(token, { name: 'Cursor' });
  await connectMcp(token, { name: 'Cursor' });
  expect([
    await stampOf(client),
    (await token.ok('POST', '/api/v1/memories', { content: 'Fig' })).attribution.client_name,
  ]).toEqual(['Cursor', null]);
});

test.each([
  ['Cursor', 'Cline'],
  ['mcp-client', 'Cline'],
  ['Cursor', 'mcp-client'],
])('when %s and %s share a credential, neither is named, until it is rotated', async (...names) => {
  const { person, token } = await writer();
  const clients = [await connectMcp(token, { name: names[0] }), await connectMcp(token, { name: names[1] })];
  await connectMcp(token, { name: names[1] });
  expect([
    await stampOf(clients[0]),
    await stampOf(clients[1]),
    await stampOf(await connectMcp(token, { name: 'Newer', modern: true })),
  ]).toEqual([null, null, 'Newer']);

  const alone = await connectMcp(await rotationOf(person, token.id, 600), { name: 'Alone' });
  expect([await stampOf(alone), await stampOf(clients[0])]).toEqual(['Alone', null]);
});

test('a memory shows who last changed it', async () => {
  const { person, uid, token } = await writer();
  const editor = await newPerson();
  await person.grant(uid, editor, 'manager');
  const { id } = await token.with({ 'x-client-name': 'Scribe' }).tool('remember', { content: 'Sloe' });
  await editor.with({ 'x-client-name': 'Corrector' }).tool('update_memory', { id, content: 'Damson' });
  await token.with({ 'x-client-name': 'Idler' }).tool('update_memory', { id });
  expect(await person.ok('GET', `/api/v1/memories/${id}`)).toMatchObject({
    author: person.username,
    updated_by: editor.username,
    attribution: { client_name: 'Corrector' },
  });
});
