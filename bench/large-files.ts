import { setTimeout as sleep } from 'node:timers/promises';
import { MIB } from '@/lib/platform/config/limits';
import { alternate, judge, mapValues, median, timed } from './measure';
import { extractorsMib, residentMib, watchPeak } from './memory';
import { withServer } from './with-server';

const PROBE_PAUSE_MS = 50;

/** Made-up words with a natural spread: a few are very common, and most are rare. The same on every run. */
function prose(bytes: number): string {
  let state = 1;
  const random = (): number => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  const word = (): string =>
    (Math.floor(50_000 ** random()) * 7919)
      .toString(26)
      .replace(/\d/g, (digit) => 'qrstuvwxyz'.charAt(Number(digit)));
  const paragraphs = [];
  for (let size = 0; size < bytes; size += (paragraphs.at(-1)?.length ?? 0) + 2)
    paragraphs.push(`${Array.from({ length: 80 }, word).join(' ')}.`);
  return paragraphs.join('\n\n');
}

function ingestSeconds(mib: number): Promise<number> {
  return withServer(async (admin, { child }) => {
    const [uid, text] = [await admin.library('Large', { warm: 'up' }), Buffer.from(prose(mib * MIB))];
    const [serverPeak, totalPeak] = [
      watchPeak(() => residentMib(child.pid)),
      watchPeak(() => residentMib(child.pid) + extractorsMib(child.pid)),
    ];
    const probes: number[] = [];
    let running = true;
    const probing = (async () => {
      for (; running; await sleep(PROBE_PAUSE_MS))
        probes.push(await timed(() => admin.ok('GET', '/session')));
    })();
    const milliseconds = await timed(async () => {
      const job = await admin.upload(uid, 'large.txt', text);
      if (job.error) throw new Error(job.error);
    });
    running = false;
    await probing;
    console.log(
      `${mib} MiB: ${(milliseconds / 1000).toFixed(1)} s; server peak ${serverPeak().toFixed(0)} MiB; GET /session meanwhile: ${probes.length} answers, median ${median(probes).toFixed(1)} ms, slowest ${Math.max(...probes).toFixed(0)} ms`,
    );
    judge('peak MiB of the server and its extractors', totalPeak(), 'at most', 1024);
    return milliseconds / 1000;
  });
}

export async function benchLargeFiles(): Promise<void> {
  const { small, large } = mapValues(await alternate({ small: 5, large: 50 }, ingestSeconds), median);
  judge('time for 50 MiB over time for 5 MiB', large / small, 'at most', 12);
}
