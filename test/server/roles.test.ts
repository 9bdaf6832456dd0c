import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { createDatabase } from '@/test/support/postgres';
import { ownServer, postgres, serverForTest } from '@/test/support/shared';

test('a web instance leaves jobs to a worker, which serves only health and metrics', async () => {
  const { admin, database } = await ownServer({ MNEMOSYNE_ROLE: 'web' });
  const library_uid = await admin.library('Orchard');
  const job = await admin.ok('POST', '/library/api/ingest/', {
    library_uid,
    source_ref: 'note',
    content: 'medlar',
  });
  // A worker looks for jobs every second.
  await sleep(2500);
  expect(await admin.ok('GET', `/library/api/jobs/${job.job_id}/`)).toMatchObject({ status: 'pending' });

  const { url } = await serverForTest({ ...database.env, MNEMOSYNE_ROLE: 'worker' });
  expect(await admin.settled(job)).toMatchObject({ status: 'completed' });
  expect(await admin.finds('medlar')).toEqual(['note']);

  const atWorker = admin.at(url);
  expect((await atWorker.send('GET', '/metrics')).text).toContain('mnemosyne_job_queue_depth 0');
  expect([
    await atWorker.as().status('GET', '/healthz'),
    await atWorker.as().status('GET', '/metrics'),
  ]).toEqual([200, 401]);
  for (const call of [
    'GET /',
    'GET /session',
    'POST /mcp',
    'GET /api/v1/libraries',
    'POST /mcp/oauth/token',
    'GET /api/auth/session',
    'GET /openapi.json',
  ])
    expect((await atWorker.send(...call.split(' '))).body, call).toMatchObject({
      status: 404,
      detail: expect.stringContaining('is a worker'),
    });
});

test('a worker on a new database prints no setup link', async () => {
  const { env } = await createDatabase(postgres);
  expect((await serverForTest({ ...env, MNEMOSYNE_ROLE: 'worker' })).output.stdout).toBe('');
});
