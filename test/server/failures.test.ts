import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cookieCaller } from '@/test/support/browser-cookie';
import { PASSWORD } from '@/test/support/person';
import { sql } from '@/test/support/postgres';
import { zip } from '@/test/support/sample-files';
import { waitFor } from '@/test/support/server';
import { database, folderForTest, ownServer, serverForTest } from '@/test/support/shared';

const logged = (server, message) =>
  waitFor(
    `"${message}" to be logged`,
    () =>
      server.output.stderr
        .split('\n')
        .filter((line) => line.endsWith(`"msg":"${message}"}`))
        .map((line) => JSON.parse(line))[0],
    30,
  );
const pointsTo = (file) => expect.arrayContaining([expect.stringMatching(`[( ]${file}:\\d+:\\d+`)]);

function script(code) {
  const path = join(folderForTest(), 'faulty.cjs');
  writeFileSync(path, code);
  return path;
}

test.each(['before', 'after'])(
  'an uncaught exception %s Next.js has started is logged, and ends the process',
  async (when) => {
    const faulty = script(`
      process.on('SIGUSR1', () => Promise.reject(new RangeError('nobody awaits this')));
      process.on('SIGUSR2', () => { throw Object.assign(new TypeError('nobody catches this'), { detail: 'persimmon' }); });`);
    const server = await serverForTest({ ...database.env, NODE_OPTIONS: `-r "${faulty}"` });
    // Next.js has handlers of its own for such errors.
    if (when === 'after') expect((await fetch(`${server.url}/login`)).status).toBe(200);

    server.child.kill('SIGUSR1');
    expect((await logged(server, 'unhandledRejection')).error.message).toBe('nobody awaits this');
    expect((await fetch(`${server.url}/healthz`)).status).toBe(200);
    server.child.kill('SIGUSR2');
    expect(await server.exited).toBe(1);
    expect(await logged(server, 'uncaughtException')).toMatchObject({
      level: 'fatal',
      error: { type: 'TypeError', message: 'nobody catches this' },
    });
    // Next.js prints the error too. When it no longer does, delete `logPrintedErrors` from next-output.ts.
    if (when === 'after') await logged(server, 'a library printed an error');
    expect(server.output.stderr).not.toContain('persimmon');
  },
);

test('a page, a route and a chore that fail are each logged with the message and the place in the source', async () => {
  const { server, admin, database: own } = await ownServer();
  const browser = await cookieCaller(server.url, { username: 'admin', password: PASSWORD });
  expect(await browser.status('GET', `/teams/${randomUUID()}`)).toBe(404);
  await sql(own.env.DATABASE_URL, 'ALTER TABLE signing_key RENAME TO elsewhere');

  for (const [caller, path] of [
    [browser, '/admin/signing-keys'],
    [admin, '/api/v1/signing-keys'],
  ]) {
    server.output.stderr = '';
    const { status, headers, text } = await caller.send('GET', path);
    expect([status, text.includes('does not exist')]).toEqual([500, false]);
    expect(await logged(server, 'request failed')).toMatchObject({
      request_id: headers.get('x-request-id'),
      error: {
        code: 'P2021',
        message: expect.stringContaining('does not exist'),
        frames: pointsTo('lib/access/signing-keys/signing-keys.ts'),
      },
    });
    expect(server.output.stderr.split('\n').filter((line) => line && !line.startsWith('{'))).toEqual([]);
  }
  expect(server.output.stdout).toBe('');

  await sql(own.env.DATABASE_URL, 'ALTER TABLE queued_job RENAME TO gone');
  await waitFor(
    'the worker to say so',
    () => server.output.stderr.includes('queued_job\\" does not exist'),
    30,
  );
});

test('a bug in a reader is logged, and is not blamed on the file', async () => {
  const bug = script(`
    const { replace } = String.prototype;
    String.prototype.replace = function (...args) {
      if (this.startsWith('Tripwire')) throw new TypeError('a slip in a reader');
      return replace.apply(this, args);
    };`);
  const inChildren = script(`
    const children = require('node:child_process');
    const { fork } = children;
    children.fork = (path, args, options) => fork(path, args, { ...options, execArgv: ['-r', ${JSON.stringify(bug)}] });`);
  const { server, admin } = await ownServer({ NODE_OPTIONS: `-r "${inChildren}"` });
  const library = await admin.library('Orchard');

  const job = await admin.upload(library, 'note.txt', 'Tripwire and persimmon');
  expect(job).toMatchObject({ status: 'failed', error: expect.stringMatching(/^The server failed/) });
  expect(await logged(server, 'a reader failed')).toMatchObject({
    job_id: job.job_id,
    error: { message: 'a slip in a reader', frames: pointsTo('lib/reading/text/decode-text.ts') },
  });

  const archive = await admin.upload(library, 'all.zip', zip({ 'a.txt': 'Tripwire', 'b.txt': 'medlar' }));
  expect(archive).toMatchObject({
    status: 'completed',
    warnings: [expect.stringMatching(/a\.txt.*server failed/i)],
  });
  expect((await logged(server, 'a reader failed on part of a file')).error.message).toBe(
    'a slip in a reader',
  );
  expect(server.output.stderr).not.toContain('persimmon');
});
