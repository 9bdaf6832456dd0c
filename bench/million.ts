import { isDeepStrictEqual } from 'node:util';
import { CONTENT_TABLES } from '@/lib/knowledge/items/content-tables';
import { indexAtRest } from '@/test/support/index-at-rest';
import { Person } from '@/test/support/person';
import { sql } from '@/test/support/postgres';
import { alternateQueries, judge, latencyColumns, mapValues, median, printTable, timed } from './measure';
import { residentMib, watchPeak } from './memory';
import { ingestCorpus, readCorpus, type Corpus } from './scifact';
import { overMcp, timerOf, type Searcher } from './searcher';
import { CHUNKS_A_FILE, ingestShuffled } from './shuffled';
import { installPeers, settle, Stage, type Site } from './stage';
import { startTantivy } from './tantivy';

const CHUNKS = 1_000_000;
const FILES = CHUNKS / CHUNKS_A_FILE;
const COLD_QUERIES = 5;

interface Scope extends Site {
  secret?: string;
}

const searcherOf = ({ server, secret }: Scope): Searcher => overMcp(server.url, secret);

async function scopeOf(site: Site, person: Person): Promise<Scope> {
  await indexAtRest(site.database.superuserUrl, undefined, 3600);
  await settle(site.database);
  return { ...site, secret: (await person.token({ all_libraries: true })).secret };
}

/** Row for row what merging them one by one would do, which is much quicker. The server then merges the segments. */
async function moveIntoOne({ database: { superuserUrl } }: Site, uid: string): Promise<void> {
  for (const { name } of CONTENT_TABLES)
    await sql(superuserUrl, `UPDATE ${name} SET library_uid = $1`, [uid]);
  await sql(superuserUrl, 'VACUUM FULL chunk, segment_page');
  await sql(superuserUrl, 'DELETE FROM library WHERE uid <> $1', [uid]);
  await sql(
    superuserUrl,
    `UPDATE library SET item_count = ${FILES}, chunk_count = ${CHUNKS}, index_due_at = now()`,
  );
}

/** Gives two servers with the same text: in one library, and in a library for each file. */
async function fillMillion(stage: Stage, corpus: Corpus): Promise<[one: Scope, many: Scope]> {
  const first = await stage.serve();
  const admin = await Person.setUp(first.server);
  const uids: string[] = [];
  while (uids.length < FILES) uids.push(await admin.library(`Part ${uids.length}`));
  const peak = watchPeak(() => residentMib(first.server.child.pid));
  const seconds = (await timed(() => ingestShuffled(admin, uids, corpus))) / 1000;
  console.log(
    `Sent ${CHUNKS} chunks in ${seconds.toFixed(0)} s. The server's peak was ${peak().toFixed(0)} MiB.`,
  );
  const { secret } = await scopeOf(first, admin);
  const one = await stage.serve(await stage.copy(first));
  const many = await stage.serve(first.database);
  await moveIntoOne(one, uids[0] ?? '');
  return [await scopeOf(one, admin.at(one.server.url)), { ...many, secret }];
}

async function addSmall(site: Site, admin: Person, corpus: Corpus): Promise<Scope> {
  const person = await admin.createPerson();
  await ingestCorpus(person, 'corpus', corpus);
  return scopeOf(site, person);
}

/** Each is the first search of a new instance, whose cache is empty. PostgreSQL's and the system's are not. */
async function timeCold(stage: Stage, { database, secret }: Scope, { queries }: Corpus): Promise<number[]> {
  const times = [];
  for (const query of queries.slice(0, COLD_QUERIES)) {
    const site = await stage.serve(database);
    times.push(...(await timerOf(searcherOf({ ...site, secret }))([query])));
    await site.server.stop();
  }
  return times;
}

async function requireSameScores(scopes: Scope[], { queries }: Corpus): Promise<void> {
  const searchers = scopes.map(searcherOf);
  for (const { text } of queries) {
    const [first, second] = await Promise.all(
      searchers.map(async (find) => (await find(text)).map(({ score }) => score)),
    );
    if (!isDeepStrictEqual(first, second))
      throw new Error(`The same text gave different scores for "${text}".`);
  }
}

export async function benchMillion(folder: string | undefined): Promise<void> {
  const corpus = readCorpus(folder);
  installPeers();
  await Stage.run(async (stage) => {
    const [one, many] = await fillMillion(stage, corpus);
    const empty = await stage.serve();
    const scopes = {
      'One library': one,
      '1,000 libraries': many,
      'SciFact beside them': await addSmall(one, await Person.signIn(one.server.url, 'admin'), corpus),
      'SciFact alone': await addSmall(empty, await Person.setUp(empty.server), corpus),
    };
    const sides = {
      Tantivy: await startTantivy(stage, corpus, CHUNKS),
      ...mapValues(mapValues(scopes, searcherOf), timerOf),
    };
    const peaks = [one, many].map(({ server }) => watchPeak(() => residentMib(server.child.pid)));
    const firstPass = {
      one: await sides['One library'](corpus.queries),
      many: await sides['1,000 libraries'](corpus.queries),
    };
    await requireSameScores([one, many], corpus);
    const times = await alternateQueries(sides, corpus.queries);

    const all = {
      ...times,
      'One library, each query new': firstPass.one,
      '1,000 libraries, each query new': firstPass.many,
      'One library, empty cache': await timeCold(stage, one, corpus),
      '1,000 libraries, empty cache': await timeCold(stage, many, corpus),
    };
    printTable('Keyword search, a million chunks', mapValues(all, latencyColumns));
    const medians = mapValues(times, median);
    judge("median over Tantivy's", medians['One library'] / medians.Tantivy, 'at most', 4);
    judge('1,000 libraries over one', medians['1,000 libraries'] / medians['One library'], 'at most', 3);
    judge(
      'SciFact beside them over alone',
      medians['SciFact beside them'] / medians['SciFact alone'],
      'at most',
      1.2,
    );
    judge("the server's peak MiB", Math.max(...peaks.map((peak) => peak())), 'at most', 600);
  });
}
