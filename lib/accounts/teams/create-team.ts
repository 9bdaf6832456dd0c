import type { z } from 'zod';
import { handOut, type Giver } from '@/lib/access/delegation/hand-out';
import { requireTeamNetworks } from '@/lib/access/delegation/rules';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import type { Transaction } from '@/lib/platform/db/transaction';
import { issueJwt, logIssuedJwt } from './issue-jwt';
import { auditOwnerConflict, auditTeam, idInUse, lockTeamId } from './lock-team';
import { presentTeam, type createdTeamSchema, type createTeamInput, type TeamRow } from './team-schemas';

export async function insertTeam(
  tx: Transaction,
  giver: Giver,
  { id, name, allowed_networks: networks }: z.infer<typeof createTeamInput>,
): Promise<{ team: TeamRow; jwt: string }> {
  requireScope(giver, 'manage');
  const data = {
    id,
    name,
    ownerId: giver.user.id,
    workspaceIds: [],
    allowedNetworks: requireTeamNetworks(giver, networks ?? undefined),
  };
  return issueJwt(tx, giver, await tx.team.create({ data }));
}

/** Safe to repeat. Only the call that creates the team gets a JWT. */
export async function createTeam(
  principal: Principal,
  input: z.infer<typeof createTeamInput>,
): Promise<z.infer<typeof createdTeamSchema>> {
  const result = await handOut(principal, async (tx, giver) => {
    requireScope(giver, 'manage');
    const existing = await lockTeamId(tx, input.id);
    if (existing && existing.ownerId !== giver.user.id)
      return auditOwnerConflict(tx, giver, input.id, 'team_create');
    const made = existing ? { team: existing, jwt: undefined } : await insertTeam(tx, giver, input);
    await auditTeam(tx, giver, made.team, 'team_create', existing ? 'idempotent_hit' : 'created');
    return made;
  });
  // Thrown after the commit, which keeps the conflict's audit row.
  if (!result) throw idInUse();
  if (result.jwt) logIssuedJwt(principal, result.team, 'created');
  return { ...presentTeam(result.team), jwt: result.jwt };
}
