import { z } from 'zod';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import { db } from '@/lib/platform/db/transaction';
import { isoOrNull, timestamp } from '@/lib/platform/schemas/fields';
import { tokenSchema } from '@/lib/accounts/tokens/token-schemas';
import { listTokens } from '@/lib/accounts/tokens/list-tokens';
import { CONNECTION_TEST } from '@/lib/access/attribution/client-name';

export const overviewSchema = z.object({
  item_count: z.int(),
  has_client: z.boolean().describe('Whether the user has a working credential for a client.'),
  last_call: z
    .object({ name: z.string(), last_used_at: timestamp.nullable(), client_name: z.string().nullable() })
    .nullable()
    .describe("The console's own test of a new secret does not count."),
  pending_libraries: z.int().describe('Grants from others that the user has not accepted.'),
  expiring_tokens: z.array(tokenSchema),
});
export type Overview = z.infer<typeof overviewSchema>;

export async function getOverview(principal: Principal): Promise<Overview> {
  requireScope(principal, 'manage');
  const userId = principal.user.id;
  const latest = { orderBy: { lastUsedAt: { sort: 'desc', nulls: 'last' } } } as const;
  const called = { OR: [{ lastClientName: null }, { lastClientName: { not: CONNECTION_TEST } }] };
  const latestClients = (among: object = {}) =>
    Promise.all([
      db().token.findFirst({ where: { userId, revokedAt: null, ...among }, ...latest }),
      db().connection.findFirst({ where: { userId, revokedAt: null, ...among }, ...latest }),
      db().team.findFirst({ where: { ownerId: userId, active: true, ...among }, ...latest }),
    ]);
  const [items, pending, expiring, clients, callers] = await Promise.all([
    db().library.aggregate({
      where: { OR: [{ shared: true }, { members: { some: { userId } } }] },
      _sum: { itemCount: true },
    }),
    db().membership.count({ where: { userId, accepted: false } }),
    listTokens(principal, { concern: 'expires_soon', sort: 'expires', limit: 10 }),
    latestClients(),
    latestClients(called),
  ]);
  const [used] = callers
    .flatMap((client) => (client?.lastUsedAt ? [client] : []))
    .sort((a, b) => Number(b.lastUsedAt) - Number(a.lastUsedAt));
  return {
    item_count: items._sum.itemCount ?? 0,
    has_client: clients.some(Boolean),
    last_call: used
      ? { name: used.name, last_used_at: isoOrNull(used.lastUsedAt), client_name: used.lastClientName }
      : null,
    pending_libraries: pending,
    expiring_tokens: expiring.data,
  };
}
