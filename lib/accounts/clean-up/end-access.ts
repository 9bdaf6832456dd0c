import { z } from 'zod';
import { recordAudits } from '@/lib/access/audit/record-audit';
import { lockCredentialsOf } from '@/lib/access/delegation/hand-out';
import { hasScope, requireScope, requireSignedIn, type Principal } from '@/lib/access/rights/principal';
import { requireUser } from '@/lib/access/users/find-user';
import { normaliseUsername } from '@/lib/access/users/username';
import { transact } from '@/lib/platform/db/transaction';
import type { IssuedJwt } from './descendants';
import { endJwts } from './end-jwts';

export const endedAccessSchema = z.object({
  tokens: z.int(),
  sessions: z.int(),
  connections: z.int(),
  teams: z.int().describe('Teams whose JWT was ended. Each works again after a rotation.'),
});
export type EndedAccess = z.infer<typeof endedAccessSchema>;

function requireMayEndAccess(principal: Principal, name: string): void {
  if (hasScope(principal, 'admin')) return;
  if (normaliseUsername(name) === principal.user.username) requireSignedIn(principal);
  else requireScope(principal, 'admin');
}

/** Ends every credential of a user, the caller's own session included. Child tokens end with their roots. The password stays. */
export function endAccess(principal: Principal, name: string): Promise<EndedAccess> {
  requireMayEndAccess(principal, name);
  return transact(async (tx) => {
    const user = await requireUser(tx, name);
    await lockCredentialsOf(tx, user.id);
    const live = { userId: user.id, revokedAt: null };
    const data = { revokedAt: new Date() };
    const teams = await tx.$queryRaw<Omit<IssuedJwt, 'owner'>[]>`
      SELECT id, name, owner_id, active_jti, CASE WHEN previous_until > clock_timestamp() THEN previous_jti END AS previous_jti
      FROM team WHERE owner_id = ${user.id}::uuid AND (active_jti IS NOT NULL OR previous_until > clock_timestamp())
      ORDER BY id FOR NO KEY UPDATE`;
    const ended = {
      tokens: (await tx.token.updateMany({ where: live, data })).count,
      sessions: (await tx.session.updateMany({ where: { ...live, expiresAt: { gt: data.revokedAt } }, data }))
        .count,
      connections: (await tx.connection.updateMany({ where: live, data })).count,
      teams: teams.length,
    };
    await recordAudits(tx, principal, [
      ...(await endJwts(tx, teams)),
      {
        action: 'user_end_access',
        outcome: 'ended',
        targetId: user.id,
        ownerId: user.id,
        details: { name: user.username, ...ended },
      },
    ]);
    return ended;
  });
}
