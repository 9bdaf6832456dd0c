import { isAmong, requireOwnersInReach } from '@/lib/access/rights/ownership';
import type { Principal } from '@/lib/access/rights/principal';
import { transact } from '@/lib/platform/db/transaction';
import { Problem } from '@/lib/platform/errors/problem';
import { metrics } from '@/lib/platform/runtime/metrics';
import { insertTeam } from './create-team';
import { issueJwt } from './issue-jwt';
import {
  auditOwnerConflict,
  auditTeam,
  idInUse,
  lockTeamId,
  requireActive,
  requireLockedTeam,
} from './lock-team';

/** An unknown id is created, so that a caller whose registration was lost recovers by rotating. */
export async function rotateTeam(
  principal: Principal,
  id: string,
  overlapSeconds: number,
): Promise<{ jwt: string }> {
  const result = await transact(async (tx) => {
    const existing = await lockTeamId(tx, id);
    if (!existing) {
      const { team, jwt } = await insertTeam(tx, principal, id, id.toLowerCase());
      await auditTeam(tx, principal, team, 'team_rotate', 'upserted_missing');
      return { jwt, created: true };
    }
    if (!isAmong(requireOwnersInReach(principal), existing.ownerId))
      return auditOwnerConflict(tx, principal, id, 'team_rotate');
    requireActive(existing);
    const { team, jwt } = await issueJwt(tx, existing, overlapSeconds);
    await auditTeam(tx, principal, team, 'team_rotate', 'rotated', {
      replaced: existing.activeJti,
      overlap_seconds: overlapSeconds,
    });
    return { jwt, created: false };
  });
  if (!result) throw idInUse();
  if (result.created) metrics().teamsCreatedByRotate.inc();
  return { jwt: result.jwt };
}

export function restoreTeam(principal: Principal, id: string): Promise<{ jwt: string }> {
  return transact(async (tx) => {
    const deleted = await requireLockedTeam(tx, principal, id);
    if (deleted.active)
      throw new Problem('CONFLICT', 'This team is not deleted. Rotate it to get a new JWT.');
    const { team, jwt } = await issueJwt(tx, deleted);
    await auditTeam(tx, principal, team, 'team_restore', 'restored');
    return { jwt };
  });
}
