import { databaseTime, type Transaction } from '@/lib/platform/db/transaction';
import type { Prisma } from '@/lib/platform/generated/client';
import { holderRules, passes, tokenRules } from './rules';

/** A link works only while the admin who made it is one, and the token that they made it with could make it again. */
export async function issuerStands(tx: Transaction): Promise<Prisma.InvitationWhereInput> {
  const tokens = await tx.$queryRawUnsafe<{ id: string }[]>(
    `SELECT t.id FROM token t JOIN app_user u ON u.id = t.user_id
     WHERE t.id IN (SELECT issuer_token_id FROM invitation) AND 'admin' = ANY (t.scopes) AND ${passes([...tokenRules('t'), ...holderRules('u')])}`,
  );
  return {
    AND: [
      { OR: [{ issuerUserId: null }, { issuerUser: { active: true, role: 'admin' } }] },
      { OR: [{ issuerTokenId: null }, { issuerTokenId: { in: tokens.map(({ id }) => id) } }] },
    ],
  };
}

/** A Prisma filter for the invitations and reset links that work now. */
export async function openLinks(tx: Transaction): Promise<Prisma.InvitationWhereInput> {
  return { ...(await issuerStands(tx)), expiresAt: { gt: await databaseTime(tx) } };
}
