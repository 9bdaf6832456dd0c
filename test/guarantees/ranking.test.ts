import fc from 'fast-check';
import { expect, test } from 'vitest';
import { indexAtRest } from '@/test/support/index-at-rest';
import { fileForm } from '@/test/support/person';
import { sql } from '@/test/support/postgres';
import { ownServer, serverForTest } from '@/test/support/shared';
import { runs } from '@/test/support/soak';
import { expectWholeContent } from './whole-content';

// Words such as w7 are never stemmed or joined, so the model below needs nothing of the product's.
const words = (minLength, maxLength) =>
  fc
    .array(fc.nat(11), { minLength, maxLength, size: 'max' })
    .map((list) => list.map((n) => `w${n}`).join(' '));
const pick = fc.nat(1000);
const step = (kind, fields = {}, weight = 2) => ({
  weight,
  arbitrary: fc.record({
    kind: fc.constant(kind),
    on: fc.nat(1),
    library: pick,
    item: pick,
    query: words(1, 4),
    ...fields,
  }),
});
const steps = fc.array(
  fc.oneof(
    step(
      'ingest',
      {
        source: fc.constantFrom('a/1', 'a/2', 'b/1'),
        title: words(1, 2),
        sections: fc.array(words(1, 200), { minLength: 1, maxLength: 6 }),
      },
      6,
    ),
    step('ingestLarge', { sections: fc.array(words(1, 5), { minLength: 7, maxLength: 7 }) }, 1),
    step('remember', { content: words(1, 30) }, 4),
    step('correct', { content: words(1, 30) }),
    step('boost', { way: fc.constantFrom('promote', 'demote') }),
    step('delete', {}, 4),
    step('merge', {}, 1),
    step('compact'),
    step('rebuild', {}, 1),
  ),
  { minLength: 15, maxLength: 30 },
);

const LIVE = `
  SELECT c.uid, c.library_uid, i.kind, substr(i.source_ref, 2) AS source_ref, substr(i.details, 2)::json -> 'boost' AS boost,
    concat_ws(' ', CASE WHEN kind = 'document' THEN substr(i.title, 2) END, c.location, substr(c.text, 2)) AS text
  FROM chunk c JOIN item i ON i.uid = c.item_uid WHERE c.library_uid = ANY ($1) ORDER BY c.id`;

function plainBm25(rows, query) {
  const chunks = rows.map((row) => ({ ...row, words: row.text.match(/w\d+/g), score: 0 }));
  const mean = chunks.reduce((sum, chunk) => sum + chunk.words.length, 0) / chunks.length;
  for (const word of new Set(query.split(' '))) {
    const having = chunks.filter((chunk) => chunk.words.includes(word));
    const idf = Math.log(1 + (chunks.length - having.length + 0.5) / (having.length + 0.5));
    for (const chunk of having) {
      const frequency = chunk.words.filter((each) => each === word).length;
      chunk.score +=
        (idf * frequency * 2.2) / (frequency + 1.2 * (0.25 + (0.75 * chunk.words.length) / mean));
    }
  }
  return chunks
    .filter(({ score }) => score > 0)
    .map((chunk) => ({ ...chunk, score: Math.round(chunk.score * 1.5 ** (chunk.boost ?? 0) * 1e6) / 1e6 }))
    .sort((a, b) => b.score - a.score);
}

async function take(step, person, url, libraries) {
  const library_uid = libraries[step.library % libraries.length];
  const items = await sql(url, 'SELECT uid, kind FROM item WHERE library_uid = ANY ($1) ORDER BY uid', [
    libraries,
  ]);
  const among = (list) => list[step.item % list.length]?.uid;
  const [item, memory] = [among(items), among(items.filter(({ kind }) => kind === 'memory'))];
  const ingest = (source_ref, title, sections) =>
    person.ingest(
      fileForm(
        { library_uid, source_ref, title },
        'a.md',
        sections.map((text) => `# w0\n\n${text}`).join('\n\n'),
      ),
    );
  const actions = {
    ingest: () => ingest(step.source, step.title, step.sections),
    ingestLarge: () => ingest('a/large', 'w1', Array(600).fill(step.sections).flat()),
    remember: () => person.tool('remember', { library_uid, content: step.content }),
    correct: () => memory && person.tool('update_memory', { id: memory, content: step.content }),
    boost: () => memory && person.ok('POST', `/api/v1/memories/${memory}/${step.way}`),
    delete: () => item && person.ok('DELETE', `/api/v1/items/${item}`),
    async merge() {
      await person.ok('POST', `/api/v1/libraries/${libraries.shift()}/merge`, { into: libraries[0] });
      libraries.push(await person.library('Later'));
    },
    async compact() {
      await sql(
        url,
        `UPDATE deleted_chunk SET deleted_at = now() - interval '1 day' WHERE library_uid = $1`,
        [library_uid],
      );
      await sql(url, 'UPDATE library SET index_due_at = now() WHERE uid = $1', [library_uid]);
      await indexAtRest(url, libraries);
    },
    // It does not wait, so the steps that follow race with the rebuilding.
    async rebuild() {
      await sql(
        url,
        'UPDATE segment SET version = 0 WHERE id IN (SELECT id FROM segment WHERE library_uid = $1 FOR UPDATE SKIP LOCKED)',
        [library_uid],
      );
      await sql(url, 'UPDATE library SET index_due_at = now() WHERE uid = $1', [library_uid]);
    },
  };
  await actions[step.kind]();
}

test('after any writes, deletes, merges and compactions, two instances rank as a plain BM25 over the live chunks', async () => {
  const { admin, database } = await ownServer();
  // Its cache is too small for what it searches.
  const second = await serverForTest({ ...database.env, MNEMOSYNE_INDEX_CACHE_MIB: '1' });
  const url = database.superuserUrl;
  let compared = 0;
  await fc.assert(
    fc.asyncProperty(steps, async (sequence) => {
      const owner = await admin.createPerson();
      const instances = [owner, owner.at(second.url)];
      const libraries = [await owner.library('One'), await owner.library('Two')];
      for (const step of sequence) {
        await take(step, instances[step.on], url, libraries);
        const rows = await sql(url, LIVE, [libraries]);
        const [all, [library_uid]] = [plainBm25(rows, step.query), libraries];
        for (const [filter, expected] of [
          [{}, all],
          [{ kind: 'memory' }, all.filter(({ kind }) => kind === 'memory')],
          [{ source_prefix: 'b/' }, all.filter(({ source_ref }) => source_ref.startsWith('b/'))],
          [
            { library_uid },
            plainBm25(
              rows.filter((row) => row.library_uid === library_uid),
              step.query,
            ),
          ],
        ]) {
          for (const instance of instances) {
            const { results } = await instance.tool('search', {
              query: step.query,
              mode: 'keyword',
              limit: 30,
              ...filter,
            });
            expect(results.map((hit) => [hit.chunk_uid, hit.score])).toEqual(
              expected.slice(0, 30).map(({ uid, score }) => [uid, score]),
            );
            compared += results.length;
          }
        }
      }
    }),
    { ...runs(4, 150), endOnFailure: true },
  );
  expect(compared).toBeGreaterThan(2000);
  await expectWholeContent(url);
});

test('skipping the commonest words in large segments changes no result', async () => {
  const { admin, database } = await ownServer();
  let state = 1;
  const word = () => `w${Math.floor(200 ** ((state = (state * 48_271) % 2_147_483_647) / 2_147_483_647))}`;
  const text = (length) => Array.from({ length }, word).join(' ');
  const libraries = [];
  for (const name of ['One', 'Two', 'Three']) {
    const sections = Array.from({ length: 4500 }, (_, index) => `# w0\n\n${text(5 + (index % 30))}`);
    const library_uid = await admin.library(name);
    await admin.ingest(fileForm({ library_uid, title: 'w0' }, 'a.md', sections.join('\n\n')));
    libraries.push(library_uid);
  }
  await indexAtRest(database.superuserUrl);
  const rows = await sql(database.superuserUrl, LIVE, [libraries]);
  for (let round = 0; round < 40; round++) {
    const query = text(2 + (round % 9));
    const { results } = await admin.tool('search', { query, mode: 'keyword', limit: 10 });
    expect(
      results.map((hit) => [hit.chunk_uid, hit.score]),
      query,
    ).toEqual(
      plainBm25(rows, query)
        .slice(0, 10)
        .map(({ uid, score }) => [uid, score]),
    );
  }
});
