import pg from 'pg';
import { prepared } from '@/lib/platform/db/statements';
import { indexAtRest } from '@/test/support/index-at-rest';
import { Person } from '@/test/support/person';
import { alternateQueries, judge, latencyColumns, mapValues, median, printTable } from './measure';
import { releasedBuild } from './released';
import { ingestCorpus, readCorpus, type Corpus } from './scifact';
import { overMcp, timerOf, type Searcher } from './searcher';
import { CHUNKS_A_FILE, ingestShuffled } from './shuffled';
import { settle, Stage } from './stage';
import { createTextTable, indexInBulk, TS_RANK } from './text-search';

const SHUFFLED_CHUNKS = 25_000;

async function servedWith(
  stage: Stage,
  fill: (admin: Person) => Promise<unknown>,
  script?: string,
): Promise<Searcher> {
  const { server, database } = await stage.serve(undefined, { script });
  const admin = await Person.setUp(server);
  await fill(admin);
  if (!script) await indexAtRest(database.superuserUrl);
  await settle(database);
  return overMcp(server.url, (await admin.token({ all_libraries: true })).secret);
}

async function bareTextSearch(stage: Stage, corpus: Corpus): Promise<(query: string) => Promise<unknown[]>> {
  const database = await stage.database();
  await createTextTable(database.env.DATABASE_URL);
  await indexInBulk(database.env.DATABASE_URL, corpus);
  await settle(database);
  const client = new pg.Client(database.env.DATABASE_URL);
  await client.connect();
  stage.atEnd(() => client.end());
  return async (query) => (await client.query(prepared(TS_RANK, [query]))).rows;
}

export function benchSearch(folder: string | undefined): Promise<void> {
  const [corpus, released] = [readCorpus(folder), releasedBuild('0.1.0')];
  const shuffled = async (admin: Person): Promise<void> =>
    ingestShuffled(
      admin,
      Array(SHUFFLED_CHUNKS / CHUNKS_A_FILE).fill(await admin.library('Shuffled')),
      corpus,
    );
  return Stage.run(async (stage) => {
    const sides = {
      SciFact: await servedWith(stage, (admin) => ingestCorpus(admin, 'corpus', corpus)),
      'SciFact, bare ts_rank': await bareTextSearch(stage, corpus),
      '25,000 chunks': await servedWith(stage, shuffled),
      '25,000 chunks, first release': await servedWith(stage, shuffled, released),
    };
    const times = await alternateQueries(mapValues(sides, timerOf), corpus.queries);

    printTable('Keyword search, one caller', mapValues(times, latencyColumns));
    const medians = mapValues(times, median);
    judge("median over ts_rank's", medians.SciFact / medians['SciFact, bare ts_rank'], 'at most', 1);
    judge(
      "the first release's median over ours",
      medians['25,000 chunks, first release'] / medians['25,000 chunks'],
      'at least',
      2.5,
    );
  });
}
