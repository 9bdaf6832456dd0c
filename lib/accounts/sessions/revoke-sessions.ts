import { recordAudit } from '@/lib/access/audit/record-audit';
import { lockCredentialsOf } from '@/lib/access/delegation/hand-out';
import { ownedBy, requireOwnersInReach } from '@/lib/access/rights/ownership';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import { databaseTime, transact } from '@/lib/platform/db/transaction';
import { notFound } from '@/lib/platform/errors/problem';
import { isUuid } from '@/lib/platform/schemas/fields';

/** Any session may end itself. Ending another needs `manage` for one's own and `admin` for anyone's. */
export async function revokeSession(principal: Principal, id: string): Promise<void> {
  const itself = principal.credential.kind === 'session' && principal.credential.id === id.toLowerCase();
  const owners = itself ? { userId: principal.user.id } : requireOwnersInReach(principal);
  await transact(async (tx) => {
    const session = isUuid(id)
      ? await tx.session.findFirst({ where: { id, ...ownedBy('userId', owners) } })
      : null;
    if (!session) throw notFound('session');
    await lockCredentialsOf(tx, session.userId);
    const { count } = await tx.session.updateMany({
      where: { id, revokedAt: null },
      data: { revokedAt: await databaseTime(tx) },
    });
    if (count === 0) return;
    await recordAudit(tx, principal, {
      action: 'session_revoke',
      outcome: 'revoked',
      targetId: session.id,
      ownerId: session.userId,
      details: { name: session.label, address: session.address },
    });
  });
}

export function revokeOtherSessions(principal: Principal): Promise<{ revoked: number }> {
  requireScope(principal, 'manage');
  const userId = principal.user.id;
  return transact(async (tx) => {
    await lockCredentialsOf(tx, userId);
    const where = {
      userId,
      id: { not: principal.credential.id },
      revokedAt: null,
      expiresAt: { gt: await databaseTime(tx) },
    };
    const { count } = await tx.session.updateMany({ where, data: { revokedAt: await databaseTime(tx) } });
    await recordAudit(tx, principal, {
      action: 'session_revoke_others',
      outcome: 'revoked',
      targetId: userId,
      ownerId: userId,
      details: { count },
    });
    return { revoked: count };
  });
}
