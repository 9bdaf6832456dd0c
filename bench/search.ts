import pg from 'pg';
import { Client } from 'undici';
import type { SearchHit } from '@/lib/knowledge/search/search-schemas';
import { prepared } from '@/lib/platform/db/statements';
import { Person } from '@/test/support/person';
import { sql } from '@/test/support/postgres';
import { httpRequest, toolCall } from './load';
import { alternate, judge, latencyColumns, mapValues, median, printTable } from './measure';
import { ingestCorpus, readCorpus, type Corpus } from './scifact';
import { settle, Stage } from './stage';
import { createTextTable, indexInBulk, TS_RANK } from './text-search';

/** Answers one query, and gives what was found. */
type Searcher = (query: string) => Promise<string[]>;

/** Copies a library's content into an empty one, row for row, which is much quicker than sending it again. */
async function copyLibrary(url: string, from: string, to: string, copy: number): Promise<void> {
  await sql(
    url,
    `WITH items AS (
       INSERT INTO item (uid, library_uid, author_id, kind, title, source_ref, source_key, details, size_bytes, chunk_count)
       SELECT md5(uid::text || $3::bigint)::uuid, $2, author_id, kind, title, source_ref, source_key, details, size_bytes, chunk_count FROM item WHERE library_uid = $1
     ), chunks AS (
       INSERT INTO chunk (id, library_uid, item_uid, position, text, location, length)
       SELECT id + $3, $2, md5(item_uid::text || $3)::uuid, position, text, location, length FROM chunk WHERE library_uid = $1
     ), postings AS (
       INSERT INTO posting SELECT $2, term, chunk_id + $3, frequency, length FROM posting WHERE library_uid = $1 ORDER BY chunk_id
     )
     UPDATE library SET (item_count, chunk_count, term_count) = (SELECT item_count, chunk_count, term_count FROM library WHERE uid = $1) WHERE uid = $2`,
    [from, to, copy * 1e9],
  );
}

function overMcp(url: string, secret = ''): Searcher {
  const client = new Client(url);
  return async (query) => {
    const { body } = await client.request(
      httpRequest({ ...toolCall('search', { query }), secret, expected: '' }),
    );
    const { result } = (await body.json()) as { result: { structuredContent: { results: SearchHit[] } } };
    return result.structuredContent.results.map((hit) => hit.source_ref);
  };
}

async function timeQueries(searcher: Searcher, { queries, grades }: Corpus): Promise<number[]> {
  const times = [];
  let answered = 0;
  for (const { id, text } of queries) {
    const started = performance.now();
    const found = await searcher(text);
    times.push(performance.now() - started);
    if (found.some((document) => grades.get(id)?.has(document))) answered++;
  }
  if (answered < queries.length / 2) throw new Error(`Only ${answered} queries found a relevant document.`);
  return times;
}

export function benchSearch(folder: string | undefined): Promise<void> {
  const corpus = readCorpus(folder);
  return Stage.run(async (stage) => {
    const first = await stage.serve();
    const admin = await Person.setUp(first.server);
    await ingestCorpus(admin, 'corpus', corpus);
    const uid = await admin.workspace('corpus');
    const { secret } = await admin.token({ allowed_libraries: [uid] });

    const [site, large] = await stage.fork(first);
    const largeAdmin = await Person.signIn(large.server.url, 'admin');
    const libraries = [uid];
    for (let copy = 1; copy <= 9; copy++) {
      const owner = await largeAdmin.createPerson();
      const made = await owner.library('Copy');
      await copyLibrary(large.database.superuserUrl, uid, made, copy);
      await owner.grant(made, largeAdmin, 'manager');
      libraries.push(made);
    }

    const bare = await stage.database();
    await createTextTable(bare.env.DATABASE_URL);
    await indexInBulk(bare.env.DATABASE_URL, corpus);
    for (const database of [site.database, large.database, bare]) await settle(database);
    const client = new pg.Client(bare.env.DATABASE_URL);
    await client.connect();

    const sides = {
      Mnemosyne: overMcp(site.server.url, secret),
      'bare ts_rank': async (query: string) =>
        (await client.query<{ id: string }>(prepared(TS_RANK, [query]))).rows.map(({ id }) => id),
      "9 times more in others' libraries": overMcp(large.server.url, secret),
      '10 times the data in scope': overMcp(
        large.server.url,
        (await largeAdmin.token({ allowed_libraries: libraries })).secret,
      ),
    };
    const measure = (searcher: Searcher): Promise<number[]> => timeQueries(searcher, corpus);
    // The first three rounds are the warm-up.
    await alternate(sides, measure);
    const times = mapValues(await alternate(sides, measure), (rounds) => rounds.flat());
    await client.end();

    printTable('MCP search, one caller', mapValues(times, latencyColumns));
    const medians = mapValues(times, median);
    judge("median over ts_rank's", medians.Mnemosyne / medians['bare ts_rank'], 'at most', 1);
    judge(
      "slowdown with more in others' libraries",
      medians["9 times more in others' libraries"] / medians.Mnemosyne,
      'at most',
      1.2,
    );
    judge(
      'slowdown with more in scope',
      medians['10 times the data in scope'] / medians.Mnemosyne,
      'at most',
      8,
    );
  });
}
