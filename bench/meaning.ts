import { availableParallelism } from 'node:os';
import { ENGLISH_SAMPLES, unrelatedCosine } from '@/lib/index/embedding/calibration';
import { dot, meanOf, normalised } from '@/lib/index/embedding/vector-math';
import { presentLocation } from '@/lib/knowledge/items/item-schemas';
import { closenessOf, floorFor } from '@/lib/index/ranking/fuse';
import { passageOf } from '@/lib/index/vectors/chunk-vectors';
import { openText } from '@/lib/platform/db/sealed-content';
import { allEmbedded, WITH_MODEL } from '@/test/support/embedded';
import { indexAtRest } from '@/test/support/index-at-rest';
import { Person } from '@/test/support/person';
import { sql } from '@/test/support/postgres';
import { loadBareModel, type BareModel } from './bare-model';
import { judge, latencyColumns, mapValues, median, printTable, timed } from './measure';
import { ingestCorpus, readCorpus, type Corpus } from './scifact';
import { overMcp, timerOf } from './searcher';
import { ingestShuffled } from './shuffled';
import { settle, Stage, type Site } from './stage';

const ROUNDS = 3;
const NEAREST = 10;
/** Documents are filed by the digits of their number, so each deeper folder holds a tenth as many. */
const FILTERS = { 'No filter': '', 'A tenth': '7/', 'A hundredth': '7/3/' };

interface TrueChunk {
  uid: string;
  sourceRef: string;
  vectors: Float32Array[];
}

const UNEMBEDDED = `
  SELECT c.uid, c.text, c.location, i.title, i.source_ref FROM chunk c JOIN item i ON i.uid = c.item_uid
  WHERE NOT EXISTS (SELECT FROM chunk_vector WHERE chunk_id = c.id)`;

/** The bare runtime and a server take turns to embed the same thirds of the corpus, each on every core. */
async function compareRates(
  stage: Stage,
  { database }: Site,
  admin: Person,
  corpus: Corpus,
  bare: BareModel,
): Promise<TrueChunk[]> {
  const documents = corpus.documents.map((each, n) => ({
    ...each,
    id: `${n % 10}/${Math.floor(n / 10) % 10}/${each.id}`,
  }));
  const env = { ...WITH_MODEL, MNEMOSYNE_EMBEDDING_THREADS: String(availableParallelism()) };
  const chunks: TrueChunk[] = [];
  let serverMs = 0;
  for (let round = 0; round < ROUNDS; round++) {
    await ingestCorpus(admin, `part${round}`, {
      ...corpus,
      documents: documents.filter((_, n) => n % ROUNDS === round),
    });
    await indexAtRest(database.superuserUrl);
    await settle(database);
    for (const row of await sql<Record<'uid' | 'text' | 'location' | 'title' | 'source_ref', string>>(
      database.superuserUrl,
      UNEMBEDDED,
    )) {
      const passage = passageOf(openText(row.title), {
        text: openText(row.text),
        location: presentLocation(row.location),
      });
      chunks.push({ uid: row.uid, sourceRef: openText(row.source_ref), vectors: await bare.embed(passage) });
    }
    serverMs += await timed(async () => {
      const { server } = await stage.serve(database, { env });
      await allEmbedded(admin.at(server.url), 3600);
      await server.stop();
    });
  }
  const rates = mapValues(
    { 'The bare runtime': bare.runtimeMs, Mnemosyne: serverMs },
    (ms) => (1000 * chunks.length) / ms,
  );
  printTable(
    `Embedding ${chunks.length} chunks`,
    mapValues(rates, (rate) => ({ 'chunks/s': rate })),
  );
  judge("our rate over the bare runtime's", rates.Mnemosyne / rates['The bare runtime'], 'at least', 0.8);
  return chunks;
}

/** A chunk that is under the floor is no match, so it is not counted among the nearest. */
async function measureRecall(
  url: string,
  secret: string,
  { queries }: Corpus,
  chunks: TrueChunk[],
  bare: BareModel,
): Promise<void> {
  const vectorOf = async (text: string): Promise<Float32Array> =>
    normalised(meanOf(await bare.embed({ lead: '', text })));
  const samples = await Promise.all(ENGLISH_SAMPLES.map(vectorOf));
  const [baseline, floor] = [unrelatedCosine(samples, samples), floorFor(chunks.length)];
  const tallies = mapValues(FILTERS, (prefix) => ({
    search: overMcp(url, secret, { mode: 'meaning', limit: NEAREST, source_prefix: prefix || null }),
    prefix,
    wanted: 0,
    found: 0,
  }));
  for (const { text } of queries) {
    const query = await vectorOf(text);
    const ranked = chunks
      .map((chunk) => ({ ...chunk, cosine: Math.max(...chunk.vectors.map((vector) => dot(vector, query))) }))
      .filter(({ cosine }) => closenessOf(cosine, baseline) >= floor)
      .sort((a, b) => b.cosine - a.cosine);
    for (const tally of Object.values(tallies)) {
      const nearest = ranked.filter(({ sourceRef }) => sourceRef.startsWith(tally.prefix)).slice(0, NEAREST);
      const hits = new Set((await tally.search(text)).map((hit) => hit.chunk_uid));
      tally.wanted += nearest.length;
      tally.found += nearest.filter(({ uid }) => hits.has(uid)).length;
    }
  }
  printTable(
    'The true nearest ten',
    mapValues(tallies, ({ wanted, found }) => ({ chunks: wanted, recall: found / wanted })),
  );
  for (const [name, { wanted, found }] of Object.entries(tallies))
    judge(`recall, ${name.toLowerCase()}`, found / wanted, 'at least', 0.97);
}

async function compareLatency(other: Person, secret: string, corpus: Corpus): Promise<void> {
  const timer = timerOf(overMcp(other.url, secret, {}));
  const times = { Idle: [] as number[], 'During a backlog': [] as number[] };
  await timer(corpus.queries);
  for (let round = 0; round < ROUNDS; round++) {
    times.Idle.push(...(await timer(corpus.queries)));
    const uid = await other.library('Backlog');
    await ingestShuffled(other, [uid], corpus);
    const left = async (): Promise<number> => (await other.ok('GET', '/api/v1/stats')).unembedded_chunks;
    const before = await left();
    times['During a backlog'].push(...(await timer(corpus.queries)));
    const after = await left();
    if (after === 0 || after === before)
      throw new Error(`The backlog went from ${before} to ${after} chunks.`);
    await other.ok('DELETE', `/api/v1/libraries/${uid}`);
  }
  printTable('Hybrid search on SciFact', mapValues(times, latencyColumns));
  judge(
    'the median during a backlog over the idle one',
    median(times['During a backlog']) / median(times.Idle),
    'at most',
    2,
  );
}

export function benchMeaning(folder: string | undefined): Promise<void> {
  const corpus = readCorpus(folder);
  return Stage.run(async (stage) => {
    const [plain, bare] = [await stage.serve(), await loadBareModel(availableParallelism())];
    const admin = await Person.setUp(plain.server);
    const chunks = await compareRates(stage, plain, admin, corpus, bare);
    const { secret = '' } = await admin.token({ all_libraries: true });
    await plain.server.stop();
    await settle(plain.database);

    const { url } = (await stage.serve(plain.database, { env: WITH_MODEL })).server;
    await allEmbedded(admin.at(url));
    await measureRecall(url, secret, corpus, chunks, bare);
    await compareLatency(await admin.at(url).createPerson(), secret, corpus);
  });
}
