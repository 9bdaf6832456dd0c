import { z } from 'zod';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import { db } from '@/lib/platform/db/transaction';
import { isoOrNull, timestamp } from '@/lib/platform/schemas/fields';
import { presentToken, tokenSchema, WITH_TOKEN_DETAILS } from '@/lib/accounts/tokens/token-schemas';

const EXPIRING_DAYS = 14;

export const overviewSchema = z.object({
  item_count: z.int(),
  has_client: z.boolean().describe('Whether the user has a working credential for a client.'),
  last_call: z
    .object({ name: z.string(), last_used_at: timestamp.nullable(), client_name: z.string().nullable() })
    .nullable(),
  pending_libraries: z.int().describe('Grants from others that the user has not accepted.'),
  expiring_tokens: z.array(tokenSchema),
});
export type Overview = z.infer<typeof overviewSchema>;

export async function getOverview(principal: Principal): Promise<Overview> {
  requireScope(principal, 'manage');
  const userId = principal.user.id;
  const latest = { orderBy: { lastUsedAt: { sort: 'desc', nulls: 'last' } } } as const;
  const soon = { gt: new Date(), lt: new Date(Date.now() + EXPIRING_DAYS * 86_400_000) };
  const [items, pending, expiring, ...clients] = await Promise.all([
    db().library.aggregate({
      where: { OR: [{ shared: true }, { members: { some: { userId } } }] },
      _sum: { itemCount: true },
    }),
    db().membership.count({ where: { userId, accepted: false } }),
    db().token.findMany({
      where: { userId, revokedAt: null, expiresAt: soon },
      orderBy: { expiresAt: 'asc' },
      take: 10,
      include: WITH_TOKEN_DETAILS,
    }),
    db().token.findFirst({ where: { userId, revokedAt: null }, ...latest }),
    db().connection.findFirst({ where: { userId, revokedAt: null }, ...latest }),
    db().team.findFirst({ where: { ownerId: userId, active: true }, ...latest }),
  ]);
  const [used] = clients
    .flatMap((client) => (client?.lastUsedAt ? [client] : []))
    .sort((a, b) => Number(b.lastUsedAt) - Number(a.lastUsedAt));
  return {
    item_count: items._sum.itemCount ?? 0,
    has_client: clients.some(Boolean),
    last_call: used
      ? { name: used.name, last_used_at: isoOrNull(used.lastUsedAt), client_name: used.lastClientName }
      : null,
    pending_libraries: pending,
    expiring_tokens: expiring.map(presentToken),
  };
}
