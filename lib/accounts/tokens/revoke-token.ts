import { recordAudit } from '@/lib/access/audit/record-audit';
import type { Principal } from '@/lib/access/rights/principal';
import { transact } from '@/lib/platform/db/transaction';
import { requireToken } from './list-tokens';

export async function revokeToken(principal: Principal, id: string): Promise<void> {
  const token = await requireToken(principal, id);
  await transact(async (tx) => {
    const { count } = await tx.token.updateMany({
      where: { id, revokedAt: null },
      data: { revokedAt: new Date() },
    });
    if (count === 0) return;
    await recordAudit(tx, principal, {
      action: 'token_revoke',
      outcome: 'revoked',
      targetId: token.id,
      ownerId: token.userId,
      details: { name: token.name },
    });
  });
}
