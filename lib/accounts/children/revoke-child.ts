import { about, recordAudits } from '@/lib/access/audit/record-audit';
import { lockCredentialsOf } from '@/lib/access/delegation/hand-out';
import { hasScope, type Principal } from '@/lib/access/rights/principal';
import { databaseTime, transact } from '@/lib/platform/db/transaction';
import { notFound } from '@/lib/platform/errors/problem';
import type { ChildToken } from '@/lib/platform/generated/client';
import { isUuid } from '@/lib/platform/schemas/fields';

/** It may be revoked by itself or an ancestor, by its user with `manage`, and by an admin. */
function mayRevoke(principal: Principal, child: ChildToken): boolean {
  const { root, bounds, user } = principal;
  const isAbove =
    root.kind === child.rootKind &&
    root.id === child.rootId &&
    bounds.childPath.every((id) => child.path.includes(id));
  return (
    isAbove || hasScope(principal, 'admin') || (hasScope(principal, 'manage') && user.id === child.userId)
  );
}

/** It ends those below it too. */
export function revokeChild(principal: Principal, id: string): Promise<void> {
  return transact(async (tx) => {
    const child = isUuid(id) ? await tx.childToken.findUnique({ where: { id } }) : null;
    if (!child || !mayRevoke(principal, child)) throw notFound('child token');
    await lockCredentialsOf(tx, child.userId);
    const revoked = await tx.childToken.updateManyAndReturn({
      where: { rootId: child.rootId, path: { has: child.id }, revokedAt: null },
      data: { revokedAt: await databaseTime(tx) },
    });
    await recordAudits(
      tx,
      principal,
      revoked.map((each) => ({
        action: 'child_revoke',
        outcome: 'revoked',
        ...about(each, { root_id: each.rootId }),
      })),
    );
  });
}
