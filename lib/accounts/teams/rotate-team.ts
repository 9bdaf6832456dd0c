import { handOut } from '@/lib/access/delegation/hand-out';
import { requireMayWidenTeam } from '@/lib/access/delegation/rules';
import { isAmong, requireOwnersInReach } from '@/lib/access/rights/ownership';
import type { Principal } from '@/lib/access/rights/principal';
import { Problem } from '@/lib/platform/errors/problem';
import { metrics } from '@/lib/platform/runtime/metrics';
import { insertTeam } from './create-team';
import { issueJwt, logIssuedJwt } from './issue-jwt';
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
  const result = await handOut(principal, async (tx, giver) => {
    const existing = await lockTeamId(tx, id);
    if (!existing) {
      const { team, jwt } = await insertTeam(tx, giver, { id, name: id.toLowerCase() });
      await auditTeam(tx, giver, team, 'team_rotate', 'upserted_missing');
      return { team, jwt, created: true };
    }
    if (!isAmong(requireOwnersInReach(giver), existing.ownerId))
      return auditOwnerConflict(tx, giver, id, 'team_rotate');
    requireActive(existing);
    const { team, jwt } = await issueJwt(tx, giver, existing, overlapSeconds);
    await auditTeam(tx, giver, team, 'team_rotate', 'rotated', {
      replaced: existing.activeJti,
      overlap_seconds: overlapSeconds,
    });
    return { team, jwt, created: false };
  });
  if (!result) throw idInUse();
  if (result.created) metrics().teamsCreatedByRotate.inc();
  logIssuedJwt(principal, result.team, result.created ? 'created' : 'rotated');
  return { jwt: result.jwt };
}

export async function restoreTeam(principal: Principal, id: string): Promise<{ jwt: string }> {
  const restored = await handOut(principal, async (tx, giver) => {
    const deleted = await requireLockedTeam(tx, giver, id);
    if (deleted.active)
      throw new Problem('CONFLICT', 'This team is not deleted. Rotate it to get a new JWT.');
    requireMayWidenTeam(giver, deleted);
    const { team, jwt } = await issueJwt(tx, giver, deleted);
    await auditTeam(tx, giver, team, 'team_restore', 'restored');
    return { team, jwt };
  });
  logIssuedJwt(principal, restored.team, 'restored');
  return { jwt: restored.jwt };
}
