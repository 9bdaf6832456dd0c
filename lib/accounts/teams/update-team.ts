import type { z } from 'zod';
import { formerName } from '@/lib/access/audit/record-audit';
import { handOut } from '@/lib/access/delegation/hand-out';
import { requireMayWidenTeam, requireTeamNetworks, requireTeamScopes } from '@/lib/access/delegation/rules';
import type { Principal } from '@/lib/access/rights/principal';
import { areWithinNetworks } from '@/lib/platform/config/network';
import { transact } from '@/lib/platform/db/transaction';
import { Problem } from '@/lib/platform/errors/problem';
import { attachmentChanges } from './attachment-changes';
import { auditTeam, requireActive, requireLockedTeam } from './lock-team';
import {
  presentTeam,
  saveTeam,
  teamEtag,
  type Team,
  type TeamRow,
  type updateTeamInput,
} from './team-schemas';

const CHANGED = { version: { increment: 1 } };

function widens(
  team: TeamRow,
  { can_write: canWrite, paused, allowed_networks: networks }: z.infer<typeof updateTeamInput>,
): boolean {
  return Boolean(
    (canWrite && !team.canWrite) ||
    (paused === false && team.paused) ||
    (networks && !areWithinNetworks(networks, team.allowedNetworks)),
  );
}

export function updateTeam(
  principal: Principal,
  id: string,
  input: z.infer<typeof updateTeamInput>,
): Promise<Team> {
  return handOut(principal, async (tx, giver) => {
    const before = await requireLockedTeam(tx, giver, id);
    if (widens(before, input)) requireMayWidenTeam(giver, before);
    if (input.can_write && !before.canWrite) requireTeamScopes(giver, { canWrite: true });
    const data = {
      name: input.name ?? undefined,
      canWrite: input.can_write ?? undefined,
      paused: input.paused ?? undefined,
      allowedNetworks: input.allowed_networks
        ? requireTeamNetworks(giver, input.allowed_networks)
        : undefined,
      ...CHANGED,
    };
    const team = await saveTeam(tx, id, data);
    await auditTeam(tx, principal, team, 'team_update', 'updated', {
      ...formerName(before, team),
      can_write: data.canWrite,
      paused: data.paused,
      allowed_networks: data.allowedNetworks,
    });
    return presentTeam(team);
  });
}

export async function deleteTeam(principal: Principal, id: string): Promise<void> {
  await transact(async (tx) => {
    const team = await requireLockedTeam(tx, principal, id);
    if (!team.active) return;
    const ended = {
      activeJti: null,
      activeKid: null,
      previousJti: null,
      previousKid: null,
      previousUntil: null,
    };
    await tx.team.update({ where: { id }, data: { active: false, ...ended, ...CHANGED } });
    await auditTeam(tx, principal, team, 'team_delete', 'deleted', { replaced: team.activeJti });
  });
}

/** Proxies that compress mark an ETag as weak, so that mark is ignored. */
function matchesEtag(ifMatch: string, etag: string): boolean {
  return ifMatch.split(',').some((each) => ['*', etag].includes(each.trim().replace(/^W\//, '')));
}

/** Replaces the whole set. Ids are not checked against workspaces: one that does not exist yet starts working when it does. */
export function setTeamWorkspaces(
  principal: Principal,
  id: string,
  ids: string[],
  ifMatch: string | null,
): Promise<Team> {
  return handOut(principal, async (tx, giver) => {
    const before = await requireLockedTeam(tx, giver, id);
    requireActive(before);
    if (ifMatch !== null && !matchesEtag(ifMatch, teamEtag(before))) {
      throw new Problem(
        'CONFLICT',
        'The team has changed since you read it. Read it again, and repeat your change.',
      );
    }

    const { attached, detached } = attachmentChanges(before.workspaceIds, ids);
    if (attached.length > 0) {
      requireMayWidenTeam(giver, before);
      requireTeamScopes(giver, before);
    }
    // A reconciler sends the same set in every cycle, which must neither fill the trail nor make a person's open page stale.
    const changed = attached.length + detached.length > 0;
    const syncedBy = giver.root.kind === 'token' ? giver.root.name : null;
    const team = await saveTeam(tx, id, {
      workspaceIds: [...new Set(ids)],
      syncedBy,
      ...(changed && CHANGED),
    });
    if (changed) await auditTeam(tx, giver, team, 'team_workspaces', 'replaced', { attached, detached });
    return presentTeam(team);
  });
}
