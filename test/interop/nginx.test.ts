import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from '@playwright/test';
import { Agent, setGlobalDispatcher } from 'undici';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { MIB } from '@/lib/platform/config/limits';
import { packageRoot } from '@/lib/platform/config/package-root';
import { freePort } from '@/lib/platform/embedded-postgres/cluster';
import { postgres } from '@/test/support/shared';
import { connectMcp } from '../support/mcp-client';
import { connectionOf } from '../support/oauth-client';
import { fileForm, PASSWORD, Person } from '../support/person';
import { createDatabase } from '../support/postgres';
import { longText } from '../support/sample-files';
import { startServer, temporaryFolder, waitFor } from '../support/server';
import { outputOf } from './programs';

let admin, url, library;

beforeAll(async () => {
  const [folder, port] = [temporaryFolder(), await freePort()];
  url = `https://127.0.0.1:${port}`;
  const server = await startServer({
    ...(await createDatabase(postgres)).env,
    MNEMOSYNE_PUBLIC_URL: url,
    MNEMOSYNE_TRUSTED_PROXIES: '127.0.0.1',
  });
  await outputOf(
    'openssl',
    'req -x509 -newkey rsa:2048 -nodes -keyout privkey.pem -out fullchain.pem -subj /CN=test -addext subjectAltName=IP:127.0.0.1'.split(
      ' ',
    ),
    { cwd: folder },
  );
  setGlobalDispatcher(new Agent({ connect: { ca: readFileSync(join(folder, 'fullchain.pem')) } }));

  // Only the addresses and the certificate differ from the file that is shipped.
  const site = readFileSync(join(packageRoot(), 'deploy', 'nginx.conf'), 'utf8')
    .replace('listen 443', `listen 127.0.0.1:${port}`)
    .replace('http://127.0.0.1:3000', server.url)
    .replaceAll('/etc/ssl/kb.example.com', folder);
  const spools = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi']
    .map((name) => `${name}_temp_path ${name};`)
    .join(' ');
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off; master_process off; pid nginx.pid; events {} http { access_log off; ${spools} ${site} }`,
  );
  const nginx = spawn(process.env.NGINX_PATH ?? 'nginx', ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'], {
    stdio: 'inherit',
  });
  await waitFor('nginx', () =>
    fetch(`${url}/healthz`).then(
      ({ ok }) => ok,
      () => false,
    ),
  );

  admin = await Person.setUp({ ...server, url });
  library = await admin.workspace('bees', { diary: 'The hive swarmed.' });
  return async () => {
    nginx.kill();
    await Promise.all([once(nginx, 'close'), server.stop()]);
    rmSync(folder, { recursive: true });
  };
});

test('a browser signs in, gets a secure cookie, and makes a change', async () => {
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM_PATH || undefined,
    args: ['--no-proxy-server'],
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ ignoreHTTPSErrors: true });
  await page.goto(`${url}/teams`);
  await page.getByLabel('Username').fill('admin');
  await page.getByLabel('Password').fill(PASSWORD);
  await page.getByRole('button', { name: 'Sign in', exact: true }).click();
  await page.waitForURL(`${url}/teams`);
  expect(await page.context().cookies()).toContainEqual(
    expect.objectContaining({ name: '__Host-mnemosyne.session', secure: true }),
  );
  expect(
    await page.evaluate(
      async () =>
        (
          await fetch('/api/v1/tokens', {
            method: 'POST',
            headers: { 'content-type': 'application/json' },
            body: '{"name":"T"}',
          })
        ).status,
    ),
  ).toBe(201);
});

test.each([false, true])('MCP works by team JWT and by OAuth (modern: %s)', async (modern) => {
  for (const caller of [await admin.team(['bees']), await connectionOf(admin)]) {
    const client = await connectMcp(caller, { modern });
    expect(
      (await client.callTool({ name: 'search', arguments: { query: 'hive' } })).structuredContent.results,
    ).toMatchObject([{ source_ref: 'diary' }]);
    await client.close();
  }
});

test('events arrive while their job is still running', async () => {
  const { job_id } = await admin.ok(
    'POST',
    '/library/api/ingest/',
    fileForm({ library_uid: library }, 'long.txt', longText('wax', 3000)),
  );
  const { body } = await fetch(`${url}/api/v1/jobs/${job_id}/events`, {
    headers: { authorization: `Bearer ${admin.secret}` },
  });
  const pieces = [];
  for await (const piece of body.pipeThrough(new TextDecoderStream())) pieces.push(piece);
  expect([
    pieces[0].includes('event: start'),
    pieces[0].includes('event: done'),
    pieces.at(-1).includes('event: done'),
  ]).toEqual([true, false, true]);
});

test("an upload of 100 MiB arrives whole, and a larger one gets the server's own refusal", async () => {
  const padded = (bytes) => `${'\n'.repeat(bytes - 8)}propolis`;
  expect((await admin.upload(library, 'large.txt', padded(100 * MIB))).status).toBe('completed');
  expect(await admin.finds('propolis')).toEqual(['large.txt']);
  expect(
    (
      await admin.send(
        'POST',
        '/library/api/ingest/',
        fileForm({ library_uid: library }, 'larger.txt', padded(100 * MIB + 1)),
      )
    ).body.code,
  ).toBe('TOO_LARGE');
});
