import { once } from 'node:events';
import { request } from 'node:http';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { PLAIN } from '@/lib/platform/db/sealed-content';
import { runningPostmaster } from '@/lib/platform/embedded-postgres/cluster';
import { describeProcess, tryLock } from '@/lib/platform/embedded-postgres/process-lock';
import { cookieCaller } from '@/test/support/browser-cookie';
import { connectionOf } from '@/test/support/oauth-client';
import { PASSWORD, Person, teamsPath } from '@/test/support/person';
import { embeddedUrl, sql } from '@/test/support/postgres';
import { longText } from '@/test/support/sample-files';
import { runCommand, waitFor } from '@/test/support/server';
import { folderForTest, serverForTest } from '@/test/support/shared';
import { amount } from '@/test/support/soak';
import { expectWholeContent } from './whole-content';

const PARAGRAPHS = 12;

/** Ingests and rotates without pause, and keeps what the server acknowledged. */
class Writer {
  version = 0;
  /** For each source_ref, the last version acknowledged and the last sent. */
  documents = new Map();
  jobs = [];
  rotations = 0;

  static async on(admin) {
    const [library, team, token] = [
      await admin.workspace('orchard'),
      await admin.team(['orchard']),
      await admin.token({ all_libraries: true }),
    ];
    const rotating = [
      { path: teamsPath(team.id, 'rotate/'), secrets: [team.secret] },
      { path: `/api/v1/tokens/${token.id}/rotate`, secrets: [token.secret] },
    ];
    return Object.assign(new Writer(), { admin, library, rotating });
  }

  /** Gives undefined when the answer was lost or was 503. Any other failure is a fault. */
  async post(path, body) {
    const answer = await this.admin.send('POST', path, body).catch(() => undefined);
    if (answer && answer.status !== 503) expect(answer.status, answer.text).toBeLessThan(300);
    return answer?.status < 300 ? answer.body : undefined;
  }

  async ingest(lane) {
    const version = ++this.version;
    const ref = `${lane}-${version % 5}`;
    this.documents.set(ref, { ...this.documents.get(ref), sent: version });
    const job = await this.post('/library/api/ingest/', {
      library_uid: this.library,
      source_ref: ref,
      content: longText(`version${version}`, PARAGRAPHS),
    });
    if (!job) return false;
    this.documents.get(ref).acknowledged = version;
    return this.jobs.push(job);
  }

  async rotate(credential) {
    const answer = await this.post(credential.path);
    credential.unanswered = !answer;
    if (answer) this.rotations++;
    return answer && credential.secrets.push(answer.jwt ?? answer.token);
  }

  /** Writes until a few jobs are in, crashes something, and resolves when every writer has failed or stopped. */
  async writeUntil(crash) {
    let crashed = false;
    const enough = this.jobs.length + 4 + Math.floor(Math.random() * 20);
    const writes = [
      () => this.ingest('a'),
      () => this.ingest('b'),
      ...this.rotating.map((each) => () => this.rotate(each)),
    ];
    const writing = Promise.all(
      writes.map(async (write) => {
        while (!crashed && (await write()));
      }),
    );
    await Promise.race([writing, waitFor('some writes', () => this.jobs.length >= enough)]);
    await crash();
    crashed = true;
    await writing;
  }

  async check(server) {
    const url = embeddedUrl(server);
    await expectWholeContent(url);
    for (const { secrets, unanswered } of this.rotating) {
      // A rotation whose answer was lost may or may not have happened.
      if (!unanswered) expect(await this.admin.as(secrets.at(-1)).mcpStatus()).toBe(200);
      for (const old of secrets.splice(0, secrets.length - 1))
        expect(await this.admin.as(old).mcpStatus()).toBe(401);
    }
    const [{ audited }] = await sql(
      url,
      `SELECT count(*)::int AS audited FROM audit_event WHERE action IN ('team_rotate', 'token_rotate')`,
    );
    expect(audited).toBeGreaterThanOrEqual(this.rotations);

    await waitFor(
      'interrupted jobs to finish',
      async () => (await sleep(200), (await sql(url, 'SELECT FROM queued_job')).length === 0),
      60,
    );
    for (const job of this.jobs.splice(0)) expect((await this.admin.settled(job)).status).toBe('completed');
    await expectWholeContent(url);
    for (const [ref, { acknowledged, sent }] of this.documents) {
      if (!acknowledged) continue;
      const found = await sql(
        url,
        `SELECT (regexp_matches(c.text, 'version(\\d+)', 'g'))[1]::int AS version FROM chunk c JOIN item i ON i.uid = c.item_uid WHERE i.source_ref = $1`,
        [PLAIN + ref],
      );
      expect(found.length).toBeGreaterThanOrEqual(PARAGRAPHS);
      expect([[acknowledged], [sent]]).toContainEqual([...new Set(found.map(({ version }) => version))]);
      // From here on, only a version that is sent later may replace it.
      this.documents.set(ref, { acknowledged: found[0].version, sent: found[0].version });
    }
  }
}

test('a killed server loses nothing that it acknowledged, and its jobs finish by themselves', async () => {
  let server = await serverForTest({ MNEMOSYNE_DATA_DIR: folderForTest() });
  const writer = await Writer.on(await Person.setUp(server));
  for (let crash = 0; crash < amount(2, 20); crash++) {
    await writer.writeUntil(() => server.stop('SIGKILL'));
    server = await serverForTest(server.env);
    await writer.check(server);
  }
  expect((await runCommand(['audit', 'verify'], server.env)).code).toBe(0);
});

test('while the database is killed the answer is 503, and the server then recovers with nothing lost', async () => {
  const folder = folderForTest();
  const server = await serverForTest({ MNEMOSYNE_DATA_DIR: folder });
  const admin = await Person.setUp(server);
  const writer = await Writer.on(admin);
  const [team, token, connection] = [await admin.team(), await admin.token(), await connectionOf(admin)];
  const browser = await cookieCaller(server.url, { username: 'admin', password: PASSWORD });

  for (let crash = 0; crash < amount(2, 20); crash++) {
    // The server starts the database again as soon as it can take this lock.
    const release = await waitFor('the lock', () => tryLock(join(folder, 'postgres.lock')));
    await writer.writeUntil(async () => {
      const { pid } = runningPostmaster(join(folder, 'postgres'));
      const children = (await sql(embeddedUrl(server), 'SELECT pid FROM pg_stat_activity')).map(
        (row) => row.pid,
      );
      // Every other time all its processes go at once, as when the machine runs out of memory.
      for (const each of [pid, ...(crash % 2 ? [] : children)])
        if (describeProcess(each)) process.kill(each, 'SIGKILL');
      await waitFor('its processes to end', () => ![pid, ...children].some(describeProcess));
    });

    const answers = await Promise.all([
      ...[admin, team, token, connection].map((caller) => caller.callTool('get_health')),
      ...['/session', '/teams', '/healthz', '/api/v1/tokens'].map((path) => browser.send('GET', path)),
      admin.send('POST', '/sessions', { username: 'admin', password: PASSWORD }),
      admin
        .as()
        .send(
          'POST',
          '/mcp/oauth/token',
          new URLSearchParams({ grant_type: 'refresh_token', refresh_token: 'x', client_id: 'y' }),
        ),
    ]).finally(release);
    expect(answers.map(({ status, headers }) => `${status} ${headers.has('retry-after')}`)).toEqual(
      answers.map(() => '503 true'),
    );

    await waitFor('the server to recover', async () => (await admin.status('GET', '/healthz')) === 200);
    await writer.check(server);
  }
  expect((await runCommand(['audit', 'verify'], server.env)).code).toBe(0);
});

test('SIGTERM lets a request finish, and takes no new one', async () => {
  const server = await serverForTest({ MNEMOSYNE_DATA_DIR: folderForTest() });
  const admin = await Person.setUp(server);
  const body = JSON.stringify({
    library_uid: await admin.library('Orchard'),
    source_ref: 'late',
    content: 'medlar',
  });
  const headers = {
    authorization: `Bearer ${admin.secret}`,
    'content-type': 'application/json',
    expect: '100-continue',
  };
  const slow = request(`${server.url}/library/api/ingest/`, { method: 'POST', headers });
  await once(slow, 'continue');

  const exited = server.stop('SIGTERM');
  await waitFor('new requests to be refused', () =>
    admin.status('GET', '/healthz').then(
      () => false,
      () => true,
    ),
  );
  const [response] = await once(slow.end(body), 'response');
  expect([response.resume().statusCode, await exited]).toEqual([202, 0]);

  await serverForTest(server.env);
  await waitFor('the document', async () => (await admin.finds('medlar')).includes('late'));
});
