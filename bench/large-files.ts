import { setTimeout as sleep } from 'node:timers/promises';
import { MIB } from '@/lib/platform/config/limits';
import { Person } from '@/test/support/person';
import { indexAtRest } from '@/test/support/index-at-rest';
import { sql } from '@/test/support/postgres';
import { alternate, judge, mapValues, median, printTable, timed } from './measure';
import { childrenMib, residentMib, watchPeak } from './memory';
import { releasedBuild } from './released';
import { readCorpus } from './scifact';
import { passageMaker } from './shuffled';
import { settle, Stage, type Site } from './stage';

const PROBE_PAUSE_MS = 50;

type Figures = Record<'seconds' | 'database MiB' | 'peak MiB' | 'slowest GET /session, ms', number>;

async function databaseMib({ database }: Site): Promise<number> {
  await settle(database);
  const [row] = await sql<{ bytes: string }>(
    database.superuserUrl,
    'SELECT pg_database_size(current_database()) AS bytes',
  );
  return Number(row?.bytes) / MIB;
}

async function ingestOne(stage: Stage, text: Buffer, script?: string): Promise<Figures> {
  const site = await stage.serve(undefined, { script });
  const { pid } = site.server.child;
  const admin = await Person.setUp(site.server);
  const uid = await admin.library('Large', { warm: 'up' });
  const empty = await databaseMib(site);
  const peak = watchPeak(() => residentMib(pid) + childrenMib(pid));
  const probes: number[] = [];
  let running = true;
  const probing = (async () => {
    for (; running; await sleep(PROBE_PAUSE_MS)) probes.push(await timed(() => admin.ok('GET', '/session')));
  })();
  const milliseconds = await timed(async () => {
    const job = await admin.upload(uid, 'large.txt', text);
    if (job.error) throw new Error(job.error);
  });
  if (!(await admin.finds('protein')).includes('large.txt')) throw new Error('The file is not found.');
  if (!script) await indexAtRest(site.database.superuserUrl);
  running = false;
  await probing;
  await site.server.stop();
  return {
    seconds: milliseconds / 1000,
    'database MiB': (await databaseMib(site)) - empty,
    'peak MiB': peak(),
    'slowest GET /session, ms': Math.max(...probes),
  };
}

export function benchLargeFiles(folder: string | undefined): Promise<void> {
  const passage = passageMaker(readCorpus(folder));
  function text(mib: number): Buffer {
    const passages = [];
    for (let size = 0; size < mib * MIB; size += (passages.at(-1)?.length ?? 0) + 2) passages.push(passage());
    return Buffer.from(passages.join('\n\n'));
  }
  const [small, large, released] = [text(5), text(50), releasedBuild('0.1.0')];
  return Stage.run(async (stage) => {
    const sides = {
      '5 MiB': () => ingestOne(stage, small),
      '50 MiB': () => ingestOne(stage, large),
      '50 MiB, first release': () => ingestOne(stage, large, released),
    };
    const rows = mapValues(await alternate(sides, (side) => side()), (rounds) =>
      mapValues(rounds[0] as Figures, (_, column) => median(rounds.map((round) => round[column]))),
    );
    printTable('One text file', rows);
    const [now, before] = [rows['50 MiB'], rows['50 MiB, first release']];
    judge("the first release's time over ours", before.seconds / now.seconds, 'at least', 4);
    judge(
      "the database's size over the first release's",
      now['database MiB'] / before['database MiB'],
      'at most',
      0.25,
    );
    judge('time for 50 MiB over time for 5 MiB', now.seconds / rows['5 MiB'].seconds, 'at most', 12);
    judge('peak MiB of the server and its extractors', now['peak MiB'], 'at most', 1024);
  });
}
