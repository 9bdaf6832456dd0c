import { generateSecret } from '@/lib/access/credentials/secrets';
import { Caller } from '@/test/support/caller';
import { Person } from '@/test/support/person';
import type { TestServer } from '@/test/support/server';
import { httpRequest, runLoad, type Probe } from './load';
import { alternate, judge, latencyColumns, mapValues, median, printTable } from './measure';
import { residentMib, watchPeak } from './memory';
import {
  addIdleTokens,
  listProbes,
  populate,
  populatePeers,
  sessionProbes,
  STORED_TOKENS,
} from './population';
import { releasedBuild } from './released';
import { installPeers, settle, Stage } from './stage';

const WARM_UP_SECONDS = 6;
const ROUND_SECONDS = 6;

interface Side {
  server: Pick<TestServer, 'url' | 'child'>;
  probes: Probe[];
}

/** Gives each side's median rate. */
async function race<Name extends string>(
  title: string,
  sides: Record<Name, Side>,
): Promise<Record<Name, number>> {
  for (const [name, { server, probes }] of Object.entries<Side>(sides)) {
    const { method, path, body } = httpRequest(probes[0] as Probe);
    const status = await new Caller(server.url, generateSecret('mnt_')).status(method, path, body);
    if (status !== 401) throw new Error(`${name} answered ${status} to a token that it never issued.`);
    await runLoad(server.url, probes, WARM_UP_SECONDS);
  }
  const rounds = await alternate(sides, async ({ server, probes }) => {
    const peak = watchPeak(() => residentMib(server.child.pid));
    return { ...(await runLoad(server.url, probes, ROUND_SECONDS)), peakMib: peak() };
  });

  const rates = mapValues(rounds, (each) => median(each.map(({ rate }) => rate)));
  printTable(
    title,
    mapValues(rounds, (each, name) => ({
      'requests/s': rates[name],
      'each round': each.map(({ rate }) => Math.round(rate)).join(' '),
      ...latencyColumns(each.flatMap(({ latencies }) => latencies)),
      'peak MiB': Math.max(...each.map(({ peakMib }) => peakMib)),
    })),
  );
  return rates;
}

export function benchCalls(): Promise<void> {
  installPeers();
  const script = releasedBuild('0.2.0');
  return Stage.run(async (stage) => {
    // The release makes the credentials, and this version upgrades copies of its database.
    const first = await stage.serve(undefined, { script });
    const holders = await populate(await Person.setUp(first.server), first.database);
    const [site, large] = [
      await stage.serve(await stage.copy(first)),
      await stage.serve(await stage.copy(first)),
    ];
    const released = await stage.serve(first.database, { script });
    await addIdleTokens(large.database.superuserUrl, 9 * STORED_TOKENS);
    const peers = await stage.database();
    await populatePeers(peers, holders);
    for (const database of [site.database, large.database, released.database, peers]) await settle(database);

    const probes = sessionProbes(holders);
    const session = await race('GET /session', {
      Mnemosyne: { server: site.server, probes },
      '1,000,000 tokens': { server: large.server, probes },
      '0.2.0': { server: released.server, probes },
      floor: { server: await stage.peer('floor.mjs', peers), probes },
      'better-auth': { server: await stage.peer('better-auth.mjs', peers), probes },
    });
    judge("rate over 0.2.0's", session.Mnemosyne / session['0.2.0'], 'at least', 0.8);
    judge("rate over better-auth's", session.Mnemosyne / session['better-auth'], 'at least', 10);
    judge("rate over the floor's", session.Mnemosyne / session.floor, 'at least', 0.8);
    judge('slowdown with 1,000,000 tokens', session.Mnemosyne / session['1,000,000 tokens'], 'at most', 1.2);

    const byToken = listProbes(holders, 'token');
    const ways = {
      token: byToken,
      'team JWT': listProbes(holders, 'jwt'),
      'token, 2026-07-28': byToken.map((probe) => ({ ...probe, modern: true })),
    };
    const list = await race<string>('MCP list_libraries', {
      ...Object.fromEntries(
        Object.entries(ways).flatMap(([way, probes]) => [
          [`Mnemosyne, ${way}`, { server: site.server, probes }],
          [`0.2.0, ${way}`, { server: released.server, probes }],
        ]),
      ),
      'stock MCP server': { server: await stage.peer('stock-mcp.mjs', peers), probes: byToken },
      FastMCP: { server: await stage.peer('fastmcp_server.py', peers), probes: byToken },
    });
    for (const way of Object.keys(ways)) {
      const targets = { [`0.2.0, ${way}`]: 0.8, 'stock MCP server': 5, FastMCP: 5 };
      for (const [other, target] of Object.entries(targets))
        judge(
          `Mnemosyne, ${way}, over ${other}`,
          Number(list[`Mnemosyne, ${way}`]) / Number(list[other]),
          'at least',
          target,
        );
    }
  });
}
