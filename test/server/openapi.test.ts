import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { packageRoot } from '@/lib/platform/config/package-root';
import { nobody } from '@/test/support/shared';

test('every route file is in the OpenAPI document, with each of its methods', async () => {
  const { openapi, paths } = await nobody.ok('GET', '/openapi.json');
  const app = join(packageRoot(), 'app');
  const files = readdirSync(app, { recursive: true }).filter((file) => basename(file) === 'route.ts');
  const written = files.flatMap((file) =>
    [
      ...readFileSync(join(app, file), 'utf8').matchAll(
        /^export (?:const |\{ \w+ as )(GET|POST|PUT|PATCH|DELETE)(?: =| \})/gm,
      ),
    ].map(([, method]) => `${method.toLowerCase()} /${dirname(file).replace(/\[(\w+)\]/g, '{$1}')}`),
  );
  const described = Object.entries(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `${method} ${path}`),
  );
  expect([openapi, written.length >= files.length]).toEqual(['3.1.0', true]);
  expect(described.sort()).toEqual(written.sort());
});

test("an operation is described by its route's own schemas", async () => {
  const { post } = (await nobody.ok('GET', '/openapi.json')).paths['/api/v1/tokens'];
  expect(post.requestBody.content['application/json'].schema).toMatchObject({
    required: ['name'],
    additionalProperties: false,
    properties: { name: { maxLength: 100 } },
  });
  expect([post.description, post.responses[201].content['application/json'].schema.required]).toEqual([
    'Needs the manage scope.',
    expect.arrayContaining(['id', 'token']),
  ]);
});
