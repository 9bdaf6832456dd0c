import { randomFillSync } from 'node:crypto';
import pg from 'pg';
import { storeSigns, type Signs } from '@/lib/index/segments/sign-blocks';
import { insertVectors } from '@/lib/index/vectors/chunk-vectors';
import { packVectors, signsIn } from '@/lib/index/vectors/packed-vectors';
import { signsOf } from '@/lib/index/vectors/signs';
import type { Query } from '@/lib/platform/db/library-scope';
import { onlyRow } from '@/lib/platform/db/statements';
import { setRuntime, type Runtime } from '@/lib/platform/runtime/runtime';
import { allEmbedded, WITH_MODEL } from '@/test/support/embedded';
import { indexAtRest } from '@/test/support/index-at-rest';
import { Person } from '@/test/support/person';
import { loadBareModel } from './bare-model';
import { alternateQueries, judge, latencyColumns, mapValues, median, printTable } from './measure';
import { childrenMib, residentMib, watchPeak } from './memory';
import { startPgvector, type Workers } from './pgvector';
import { readCorpus } from './scifact';
import { overMcp, timerOf, type Timer } from './searcher';
import { CHUNKS_A_FILE, ingestShuffled } from './shuffled';
import { settle, Stage, type Site } from './stage';

const CHUNKS = 1_000_000;
const ROWS_AT_ONCE = 4000;
const QUERIES = 100;

/** As large as a real window's, with its parts. */
function madeUpVectors(centre: number[]): Buffer {
  const vector = Float32Array.from(randomFillSync(new Int8Array(centre.length)));
  const parts = [0, 400, 800].map((start) => ({ start, leaning: vector }));
  return packVectors({ lead: '', text: '' }, [{ start: 0, end: 0, vector, parts }], centre);
}

/** Stores a random vector for each chunk, as the model would take days, and gives their signs. */
async function storeMadeUp({ database }: Site): Promise<Uint8Array[]> {
  setRuntime({ encrypts: false } as Runtime);
  const client = new pg.Client(database.superuserUrl);
  await client.connect();
  const query = (async (text, values) => (await client.query(text, values)).rows) as Query;
  const { id: modelId, centre } = onlyRow(
    await query<{ id: number; centre: number[] }>('SELECT id, centre FROM embedding_model'),
  );
  const all = [];
  for (const segment of await query<{ id: string; libraryUid: string; chunkIds: number[] }>(
    'SELECT id, library_uid AS "libraryUid", to_json(chunk_ids) AS "chunkIds" FROM segment',
  )) {
    const signs: Signs = new Map();
    for (let at = 0; at < segment.chunkIds.length; at += ROWS_AT_ONCE) {
      const vectors = segment.chunkIds
        .slice(at, at + ROWS_AT_ONCE)
        .map((chunkId) => ({ chunkId, modelId, packed: madeUpVectors(centre) }));
      await insertVectors(query, vectors);
      for (const { chunkId, packed } of vectors)
        signs.set(
          chunkId,
          signsIn(packed).map((each) => Uint8Array.from(each)),
        );
    }
    await storeSigns(query, segment, new Map([[modelId, signs]]));
    for (const [each] of signs.values()) all.push(each as Uint8Array);
  }
  await client.end();
  return all;
}

export function benchMillionVectors(folder: string | undefined): Promise<void> {
  const corpus = readCorpus(folder);
  const queries = corpus.queries.slice(0, QUERIES);
  return Stage.run(async (stage) => {
    // The first start only records the model.
    const first = await stage.serve(undefined, { env: WITH_MODEL });
    const { database } = first;
    const admin = await Person.setUp(first.server);
    await allEmbedded(admin);
    await first.server.stop();
    const filling = await stage.serve(database, { env: { PORT: first.server.env.PORT } });
    await ingestShuffled(admin, Array(CHUNKS / CHUNKS_A_FILE).fill(await admin.library('Million')), corpus);
    await indexAtRest(database.superuserUrl, undefined, 3600);
    await filling.server.stop();
    const scan = await startPgvector(stage, await storeMadeUp(filling));
    await settle(database);

    const { server } = await stage.serve(database, { env: { ...WITH_MODEL, PORT: first.server.env.PORT } });
    const peak = watchPeak(() => residentMib(server.child.pid) + childrenMib(server.child.pid));
    await allEmbedded(admin);
    const [bare, signs] = [await loadBareModel(1), new Map<string, Uint8Array>()];
    for (const { text } of queries)
      signs.set(text, signsOf((await bare.embed({ lead: '', text }))[0] as Float32Array));
    const { secret } = await admin.token({ all_libraries: true });
    const { mode, note } = await admin.tool('search', { query: queries[0]?.text });
    if (mode !== 'hybrid' || note) throw new Error(`The search was in ${mode} mode. ${note}`);
    const pgvector = (workers: Workers): Timer =>
      timerOf((text) => scan(signs.get(text) as Uint8Array, workers));
    const hybrid = timerOf(overMcp(server.url, secret, {}));
    const times = await alternateQueries(
      {
        'Mnemosyne, hybrid': hybrid,
        'pgvector, one core': pgvector('one core'),
        'pgvector, in parallel': pgvector('default'),
      },
      queries,
    );
    printTable('A million vectors', mapValues(times, latencyColumns));
    const medians = mapValues(times, median);
    judge(
      "pgvector's median on one core over ours",
      medians['pgvector, one core'] / medians['Mnemosyne, hybrid'],
      'at least',
      3,
    );
    const parallel = medians['pgvector, in parallel'] / medians['Mnemosyne, hybrid'];
    console.log(`       pgvector's median in parallel over ours: ${parallel.toPrecision(4)}`);

    // Memory is highest with new words to cache, a file being read, and the backlog's own copy of the model.
    await ingestShuffled(admin, [await admin.library('Backlog')], corpus);
    await hybrid(corpus.queries);
    judge('peak MiB, with every process but PostgreSQL', peak(), 'at most', 1024);
  });
}
