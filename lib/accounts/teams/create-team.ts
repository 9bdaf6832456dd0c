import type { z } from 'zod';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import { transact, type Transaction } from '@/lib/platform/db/transaction';
import { issueJwt } from './issue-jwt';
import { auditOwnerConflict, auditTeam, idInUse, lockTeamId } from './lock-team';
import {
  presentTeam,
  WITH_OWNER,
  type createdTeamSchema,
  type createTeamInput,
  type TeamRow,
} from './team-schemas';

export async function insertTeam(
  tx: Transaction,
  principal: Principal,
  id: string,
  name: string,
): Promise<{ team: TeamRow; jwt: string }> {
  requireScope(principal, 'manage');
  return issueJwt(
    tx,
    await tx.team.create({
      data: { id, name, ownerId: principal.user.id, workspaceIds: [] },
      include: WITH_OWNER,
    }),
  );
}

/** Safe to repeat. Only the call that creates the team gets a JWT. */
export async function createTeam(
  principal: Principal,
  { id, name }: z.infer<typeof createTeamInput>,
): Promise<z.infer<typeof createdTeamSchema>> {
  requireScope(principal, 'manage');
  const result = await transact(async (tx) => {
    const existing = await lockTeamId(tx, id);
    if (existing && existing.ownerId !== principal.user.id)
      return auditOwnerConflict(tx, principal, id, 'team_create');
    const { team, jwt } = existing
      ? { team: existing, jwt: undefined }
      : await insertTeam(tx, principal, id, name);
    await auditTeam(tx, principal, team, 'team_create', existing ? 'idempotent_hit' : 'created');
    return { ...presentTeam(team), jwt };
  });
  // Thrown after the commit, which keeps the conflict's audit row.
  if (!result) throw idInUse();
  return result;
}
