import { z } from 'zod';
import { GRANTING_OUTCOMES } from '@/lib/access/audit/actions';
import {
  requireCredentialInPath,
  storedPrincipal,
  type StoredCredential,
} from '@/lib/access/credentials/stored-principal';
import { ownedBy, requireOwnersToList } from '@/lib/access/rights/ownership';
import { hasScope, toolBarrier, type Principal } from '@/lib/access/rights/principal';
import { TOOL_NAMES, type ToolName } from '@/lib/access/rights/tools';
import { titlesOf } from '@/lib/knowledge/items/list-items';
import { db } from '@/lib/platform/db/transaction';
import type { Prisma } from '@/lib/platform/generated/client';
import { timestamp } from '@/lib/platform/schemas/fields';
import { flushCalls } from './record-calls';

const WINDOW_DAYS = 30;
const SHOWN_ITEMS = 20;
const SHOWN_ADDRESSES = 10;

export const callsSchema = z.object({
  days: z.array(z.string()).describe(`The last ${WINDOW_DAYS} UTC days.`),
  calls: z.array(
    z.object({
      day: z.string(),
      tool: z.string().describe('A tool, or "rest" for any other route.'),
      calls: z.int(),
    }),
  ),
});
export const useSchema = callsSchema.extend({
  items: z
    .array(
      z.object({
        item_uid: z.string(),
        library_uid: z.string(),
        title: z.string().nullable(),
        times: z.int(),
        last_at: timestamp,
      }),
    )
    .describe('The latest retrieved or written.'),
  addresses: z
    .array(z.object({ address: z.string(), last_at: timestamp }))
    .describe('Where a token or a team was lately used from, the latest first.'),
  unused: z.object({
    libraries: z.array(z.object({ uid: z.string(), name: z.string() })),
    tools: z.array(z.string()),
  }),
});
export type Calls = z.infer<typeof callsSchema>;
export type Use = z.infer<typeof useSchema>;

const daysAgo = (days: number): Date => new Date(Date.now() - days * 86_400_000);
const dayOf = (date: Date): string => date.toISOString().slice(0, 10);
const keyOf = ({ kind, id }: StoredCredential) => ({ credentialKind: kind, credentialId: id });

async function readCalls(where: Prisma.UsageCountWhereInput): Promise<Calls> {
  await flushCalls();
  const days = Array.from({ length: WINDOW_DAYS }, (_, index) => dayOf(daysAgo(WINDOW_DAYS - 1 - index)));
  const rows = await db().usageCount.groupBy({
    by: ['day', 'tool'],
    where: { ...where, day: { gt: daysAgo(WINDOW_DAYS) } },
    _sum: { calls: true },
    orderBy: [{ day: 'asc' }, { tool: 'asc' }],
  });
  return {
    days,
    calls: rows.map(({ day, tool, _sum }) => ({ day: dayOf(day), tool, calls: _sum.calls ?? 0 })),
  };
}

/** By all the user's credentials, their teams included, or with `all` by everyone's. */
export function getCalls(principal: Principal, all?: boolean): Promise<Calls> {
  return readCalls(ownedBy('userId', requireOwnersToList(principal, all)));
}

export interface Idle {
  libraries: string[];
  tools: string[];
  /** The tools to keep. Never empty when `tools` is not, because an empty list would allow them all. */
  usedTools: ToolName[];
}

/** Nothing counts as unused until the credential has had its present rights for the whole window. */
export async function findIdle(credential: StoredCredential, requestId: string): Promise<Idle> {
  const since = daysAgo(WINDOW_DAYS);
  const subject = await storedPrincipal(credential, requestId);
  const granted = {
    targetId: credential.id,
    at: { gt: since },
    outcome: { in: GRANTING_OUTCOMES },
  };
  // A token with `manage` can be given no list, and what one with `ingest` sends is not on record as use.
  if (
    typeof subject === 'string' ||
    hasScope(subject, 'ingest') ||
    (await db().auditEvent.findFirst({ where: granted }))
  )
    return { libraries: [], tools: [], usedTools: [] };

  const called = new Set((await readCalls(keyOf(credential))).calls.map(({ tool }) => tool));
  const touched = new Set(
    (
      await db().usageItem.groupBy({
        by: ['libraryUid'],
        where: { ...keyOf(credential), lastAt: { gt: since } },
      })
    ).map((row) => row.libraryUid),
  );
  const allowed = TOOL_NAMES.filter((tool) => !toolBarrier(subject, tool));
  const usedTools = allowed.filter((tool) => called.has(tool));
  const hasToolList = credential.kind !== 'team' && usedTools.length > 0;
  return {
    libraries: subject.libraries.filter((uid) => !touched.has(uid)),
    tools: hasToolList ? allowed.filter((tool) => !called.has(tool)) : [],
    usedTools,
  };
}

export async function getUse(principal: Principal, kind: string, id: string): Promise<Use> {
  const credential = await requireCredentialInPath(principal, kind, id);
  const calls = await readCalls(keyOf(credential));
  const items = await db().usageItem.findMany({
    where: keyOf(credential),
    orderBy: [{ lastAt: 'desc' }, { times: 'desc' }],
    take: SHOWN_ITEMS,
  });
  const titles = await titlesOf(
    principal,
    items.map(({ itemUid }) => itemUid),
  );
  const addresses = await db().credentialAddress.findMany({
    where: keyOf(credential),
    orderBy: { lastAt: 'desc' },
    take: SHOWN_ADDRESSES,
  });
  const idle = await findIdle(credential, principal.requestId);
  return {
    ...calls,
    items: items.map((row) => ({
      item_uid: row.itemUid,
      library_uid: row.libraryUid,
      title: titles.get(row.itemUid) ?? null,
      times: row.times,
      last_at: row.lastAt.toISOString(),
    })),
    addresses: addresses.map(({ address, lastAt }) => ({ address, last_at: lastAt.toISOString() })),
    unused: {
      libraries: await db().library.findMany({
        where: { uid: { in: idle.libraries } },
        select: { uid: true, name: true },
      }),
      tools: idle.tools,
    },
  };
}
