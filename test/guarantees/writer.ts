import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { PLAIN } from '@/lib/platform/db/sealed-content';
import { teamsPath } from '@/test/support/person';
import { sql } from '@/test/support/postgres';
import { longText } from '@/test/support/sample-files';
import { waitFor } from '@/test/support/server';
import { expectWholeContent } from './whole-content';

const PARAGRAPHS = 12;

/** Ingests and rotates without pause, and keeps what the server acknowledged. */
export class Writer {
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

  /** `url` is the database's, as its superuser. */
  async check(url) {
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

    // The dead worker's leases need not be waited out.
    await sql(url, 'UPDATE queued_job SET run_at = now()');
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
