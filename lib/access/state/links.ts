import { databaseTime, type Transaction } from '@/lib/platform/db/transaction';
import type { Prisma } from '@/lib/platform/generated/client';

/** A link works only while the admin who made it is one, and the token that they made it with could make it again. */
export const issuerStands = (now: Date): Prisma.InvitationWhereInput => ({
  AND: [
    { OR: [{ issuerUserId: null }, { issuerUser: { active: true, role: 'admin' } }] },
    {
      OR: [
        { issuerTokenId: null },
        {
          issuerToken: {
            revokedAt: null,
            scopes: { has: 'admin' },
            OR: [{ expiresAt: null }, { expiresAt: { gt: now } }],
          },
        },
      ],
    },
  ],
});

/** A Prisma filter for the invitations and reset links that work now. */
export async function openLinks(tx: Transaction): Promise<Prisma.InvitationWhereInput> {
  const now = await databaseTime(tx);
  return { ...issuerStands(now), expiresAt: { gt: now } };
}
