import pLimit from 'p-limit';
import { LIMITS } from '@/lib/platform/config/limits';
import { Caller } from '@/test/support/caller';
import { Person } from '@/test/support/person';
import { runLoad, toolCall, type Probe } from './load';
import { alternate, judge, mapValues, median, printTable } from './measure';
import { populate } from './population';
import { settle, Stage } from './stage';

const WARM_UP_SECONDS = 6;
const ROUND_SECONDS = 6;

async function thirdLevelOf(url: string, token: string): Promise<string> {
  let secret = token;
  for (let level = 0; level < LIMITS.childDepth; level++)
    ({ token: secret } = await new Caller(url, secret).ok('POST', '/mcp/child-tokens', {
      name: 'Sub-agent',
    }));
  return secret;
}

/** The median time of one caller's requests, which shares no statement with anyone. */
async function timeAlone(url: string, probes: Probe[]): Promise<number> {
  const { latencies } = await runLoad(url, probes, ROUND_SECONDS, 1);
  return median(latencies);
}

/** `get_session_identity` does nothing but report the check, so the difference between the sides is the check's. */
export function benchChildren(): Promise<void> {
  return Stage.run(async (stage) => {
    const { server, database } = await stage.serve();
    const holders = await populate(await Person.setUp(server), database);
    const children = await pLimit(4).map(holders, ({ token }) => thirdLevelOf(server.url, token));
    await settle(database);
    const probesWith = (secrets: string[]): Probe[] =>
      holders.map(({ libraries }, index) => ({
        ...toolCall('get_session_identity'),
        secret: secrets[index] ?? '',
        expected: libraries[0] ?? '?',
      }));
    const sides = {
      token: probesWith(holders.map(({ token }) => token)),
      'third-level child': probesWith(children),
    };
    for (const probes of Object.values(sides)) await runLoad(server.url, probes, WARM_UP_SECONDS);

    const alone = mapValues(await alternate(sides, (probes) => timeAlone(server.url, probes)), median);
    const rates = mapValues(
      await alternate(sides, async (probes) => (await runLoad(server.url, probes, ROUND_SECONDS)).rate),
      median,
    );
    printTable(
      'MCP get_session_identity',
      mapValues(sides, (_probes, name) => ({
        'median ms, one caller': alone[name],
        'requests/s, 16 callers': rates[name],
      })),
    );
    judge(
      "a child's time over a token's, one caller",
      alone['third-level child'] / alone.token,
      'at most',
      1.3,
    );
    judge(
      "a child's time over a token's, 16 callers",
      rates.token / rates['third-level child'],
      'at most',
      1.3,
    );
  });
}
