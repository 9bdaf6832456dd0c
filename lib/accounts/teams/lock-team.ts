import type { AuditAction, AuditOutcome } from '@/lib/access/audit/actions';
import { about, recordAudit } from '@/lib/access/audit/record-audit';
import { isAmong, requireOwnersInReach } from '@/lib/access/rights/ownership';
import type { Principal } from '@/lib/access/rights/principal';
import { lockName, type Transaction } from '@/lib/platform/db/transaction';
import { notFound, Problem } from '@/lib/platform/errors/problem';
import { isUuid } from '@/lib/platform/schemas/fields';
import { loadTeams, type TeamRow } from './team-schemas';

/** Locks the id, whether or not a team has it yet, so that racing calls take turns. It checks no ownership. */
export async function lockTeamId(tx: Transaction, id: string): Promise<TeamRow | null> {
  if (!isUuid(id)) throw notFound('team');
  await lockName(tx, `team:${id.toLowerCase()}`);
  // A clean-up takes only the row. Without this, an overlap could bring back a JWT that it has just ended.
  await tx.$executeRaw`SELECT FROM team WHERE id = ${id}::uuid FOR NO KEY UPDATE`;
  return (await loadTeams(tx, { id }))[0] ?? null;
}

export async function requireLockedTeam(tx: Transaction, principal: Principal, id: string): Promise<TeamRow> {
  const team = await lockTeamId(tx, id);
  if (!team || !isAmong(requireOwnersInReach(principal), team.ownerId)) throw notFound('team');
  return team;
}

export function requireActive(team: TeamRow): void {
  if (!team.active) throw new Problem('CONFLICT', 'This team is deleted. Restore it first.');
}

export function idInUse(): Problem {
  return new Problem('CONFLICT', 'Team id is already in use.', {
    errors: { id: ['Team id is already in use.'] },
  });
}

export function auditTeam<Action extends AuditAction>(
  tx: Transaction,
  principal: Principal,
  team: TeamRow,
  action: Action,
  outcome: AuditOutcome<Action>,
  details: object = {},
): Promise<void> {
  const subject = about({ id: team.id, name: team.name, userId: team.ownerId }, details);
  return recordAudit(tx, principal, { action, outcome, ...subject });
}

/** The row is the caller's to read, so it says nothing about the other owner's team. */
export function auditOwnerConflict(
  tx: Transaction,
  principal: Principal,
  id: string,
  action: 'team_create' | 'team_rotate',
): Promise<void> {
  return recordAudit(tx, principal, {
    action,
    outcome: 'owner_conflict',
    targetId: id.toLowerCase(),
    ownerId: null,
  });
}
