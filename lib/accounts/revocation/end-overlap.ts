import { about, recordAudit } from '@/lib/access/audit/record-audit';
import { maskToken } from '@/lib/access/credentials/secrets';
import { lockCredentialsOf } from '@/lib/access/delegation/hand-out';
import type { Principal } from '@/lib/access/rights/principal';
import { auditTeam, requireLockedTeam } from '@/lib/accounts/teams/lock-team';
import { requireToken } from '@/lib/accounts/tokens/list-tokens';
import { databaseTime, transact } from '@/lib/platform/db/transaction';

// Each ends the secret from before the last rotation, and leaves the present one alone. Without an overlap it does nothing.

export async function endTokenOverlap(principal: Principal, id: string): Promise<void> {
  const token = await requireToken(principal, id);
  await transact(async (tx) => {
    await lockCredentialsOf(tx, token.userId);
    const now = await databaseTime(tx);
    const [ended] = await tx.tokenSecret.updateManyAndReturn({
      where: { tokenId: token.id, validUntil: { gt: now } },
      data: { validUntil: now },
    });
    if (!ended) return;
    await recordAudit(tx, principal, {
      action: 'token_update',
      outcome: 'overlap_ended',
      ...about(token, { replaced: maskToken(ended.hash) }),
    });
  });
}

export function endTeamOverlap(principal: Principal, id: string): Promise<void> {
  return transact(async (tx) => {
    const team = await requireLockedTeam(tx, principal, id);
    if (!team.overlapEnd) return;
    await tx.team.update({
      where: { id },
      data: { previousJti: null, previousKid: null, previousUntil: null, version: { increment: 1 } },
    });
    await auditTeam(tx, principal, team, 'team_update', 'overlap_ended', { replaced: team.previousJti });
  });
}
