import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { refusalOf } from '@/test/support/delegation';
import { newPerson, ownServer } from '@/test/support/shared';

test.each([
  ['GET', '/api/v1/items?libary_uid=x', undefined, 'libary_uid', 'query parameter "library_uid"'],
  ['GET', '/api/v1/memories?libary_uid=', undefined, 'libary_uid', '"library_uid"'],
  [
    'POST',
    '/api/v1/tokens/:id/rotate?overlap_second=60',
    undefined,
    'overlap_second',
    'body field "overlap_seconds"',
  ],
  ['DELETE', '/api/v1/tokens/:id', { descendents: true }, 'descendents', 'query parameter "descendants"'],
  ['DELETE', '/api/v1/tokens/:id?descendants=true&descendants=false', undefined, 'descendants', 'only once'],
  ['GET', '/api/v1/tokens/:id?verbose=1', undefined, 'verbose', 'Remove it'],
  ['POST', '/api/v1/tokens', { name: 'x', scope: ['read'] }, 'scope', '"scopes"'],
  [
    'POST',
    '/api/v1/sync/compare',
    { workspace_id: 'north', source: 's', files: [], colection: 'a' },
    'colection',
    '"collection"',
  ],
  [
    'POST',
    '/api/v1/sync/compare',
    { workspace_id: 'north', source: 's', files: [{ source_ref: 'a', sha265: '' }] },
    'files.0.sha265',
    '"sha256"',
  ],
])('%s %s %j is refused, with the nearest real name', async (method, path, body, field, hint) => {
  const person = await newPerson();
  const token = await person.token();
  await person.workspace('north');
  const answer = await person.send(method, path.replace(':id', token.id), body);
  expect([answer.status, answer.body?.errors]).toEqual([400, { [field]: [expect.stringContaining(hint)] }]);
  expect(await token.mcpStatus()).toBe(200);
});

test('every route under /api/v1 refuses a parameter and a field that it does not know', async () => {
  const { admin } = await ownServer();
  const { paths } = await admin.ok('GET', '/openapi.json');
  const calls = Object.entries(paths).flatMap(([path, methods]) =>
    path.startsWith('/api/v1/')
      ? Object.keys(methods).map((method) => [method.toUpperCase(), path.replace(/{\w+}/g, randomUUID())])
      : [],
  );
  expect(calls.length).toBeGreaterThan(100);
  for (const [method, path] of calls) {
    expect(await refusalOf(admin, method, `${path}?stray=1`), path).toEqual([400, 'stray']);
    if (method !== 'GET') expect(await refusalOf(admin, method, path, { stray: 1 }), path).toContain('stray');
  }
});

test("Daedalus's routes still pass over what they do not know", async () => {
  const body = { workspace_id: 'north', name: 'North', stray: 1 };
  expect(await (await newPerson()).status('POST', '/library/api/workspaces/?stray=1', body)).toBe(201);
});
