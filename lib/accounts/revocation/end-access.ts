import { z } from 'zod';
import { aboutUser, recordAudits } from '@/lib/access/audit/record-audit';
import { lockCredentialsOf } from '@/lib/access/delegation/hand-out';
import { hasScope, requireScope, requireSignedIn, type Principal } from '@/lib/access/rights/principal';
import { requireHolder } from '@/lib/access/users/find-user';
import { normaliseUsername } from '@/lib/access/users/username-rule';
import { endJwts, findJwts, jwtsOwnedBy, jwtsSeenBy } from '@/lib/accounts/teams/end-jwts';
import { endHandedOut } from '@/lib/accounts/users/end-handed-out';
import { databaseTime, transact } from '@/lib/platform/db/transaction';

export const endedAccessSchema = z.object({
  tokens: z.int(),
  sessions: z.int(),
  connections: z.int(),
  teams: z
    .int()
    .describe(
      'Teams whose JWT was ended, those that the user was shown as an admin included. Each works again after a rotation.',
    ),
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
    const user = await requireHolder(tx, name);
    await lockCredentialsOf(tx, user.id);
    const live = { userId: user.id, revokedAt: null };
    const data = { revokedAt: await databaseTime(tx) };
    const teams = [
      ...(await findJwts(tx, jwtsOwnedBy(user.id), 'lock')),
      ...(await findJwts(tx, jwtsSeenBy(user.id), 'lock')),
    ];
    const issued = await endHandedOut(tx, user.id);
    const ended = {
      tokens: (await tx.token.updateMany({ where: live, data })).count + issued.length,
      sessions: (await tx.session.updateMany({ where: { ...live, expiresAt: { gt: data.revokedAt } }, data }))
        .count,
      connections: (await tx.connection.updateMany({ where: live, data })).count,
      teams: teams.length,
    };
    await recordAudits(tx, principal, [
      ...issued,
      ...(await endJwts(tx, teams)),
      { action: 'user_end_access', outcome: 'ended', ...aboutUser(user, ended) },
    ]);
    return ended;
  });
}
