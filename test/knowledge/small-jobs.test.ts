import { strToU8, unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { ownServer } from '@/test/support/shared';
import { expectWholeContent } from '../guarantees/whole-content';
import { fileForm } from '../support/person';
import { sql } from '../support/postgres';
import { docx } from '../support/sample-files';

/** Queues the submissions while no worker may take them, and gives their jobs once they have run together. */
async function runTogether(submissions) {
  const { admin, database } = await ownServer();
  const uid = await admin.workspace('bees');
  await sql(
    database.superuserUrl,
    `ALTER TABLE queued_job ALTER run_at SET DEFAULT now() + interval '1 hour'`,
  );
  const queued = [];
  for (const [filename, bytes] of submissions)
    queued.push(
      await admin.ok(
        'POST',
        '/library/api/ingest/',
        fileForm({ library_uid: uid, collection: 'Hives' }, filename, bytes),
      ),
    );
  expect(
    await sql(
      database.superuserUrl,
      `UPDATE queued_job SET run_at = run_at - interval '1 hour' RETURNING small`,
    ),
  ).toEqual(submissions.map(() => ({ small: true })));
  const jobs = await Promise.all(queued.map((job) => admin.settled(job)));
  await expectWholeContent(database.superuserUrl);
  return { admin, jobs };
}

test('small jobs that run together keep their order and their own text, also around one that unpacks to many chunks', async () => {
  const paragraphs = Array.from(
    { length: 250 },
    (_, index) => `<w:p><w:r><w:t>cell${index} ${'wax '.repeat(500)}</w:t></w:r></w:p>`,
  ).join('');
  const parts = unzipSync(docx());
  parts['word/document.xml'] = strToU8(
    Buffer.from(parts['word/document.xml'])
      .toString()
      .replace(/<w:body>[^]*<\/w:body>/, `<w:body>${paragraphs}</w:body>`),
  );

  const { admin, jobs } = await runTogether([
    ['a.txt', 'clover'],
    ['b.txt', 'heather'],
    ['a.txt', 'lime'],
    ['long.docx', zipSync(parts)],
    ['c.txt', 'thyme'],
    ['a.txt', 'clover'],
  ]);
  expect(jobs.map((job) => job.chunks_created)).toEqual([1, 1, 1, 250, 1, 1]);
  expect(
    await Promise.all(['clover', 'heather', 'lime', 'cell249', 'thyme'].map((word) => admin.finds(word))),
  ).toEqual([['a.txt'], ['b.txt'], [], ['long.docx'], ['c.txt']]);
});

test('a bad file among small ones fails alone', async () => {
  const { admin, jobs } = await runTogether([
    ['a.txt', 'clover'],
    ['b.gif', 'GIF89a'],
    ['c.txt', 'clover'],
  ]);
  expect(jobs).toMatchObject([
    { status: 'completed', retry_count: 0 },
    { status: 'failed', error: expect.stringContaining('picture') },
    { status: 'completed', retry_count: 0 },
  ]);
  expect((await admin.finds('clover')).sort()).toEqual(['a.txt', 'c.txt']);
});
