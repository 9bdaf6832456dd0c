import { z } from 'zod';
import { issuerSchema, presentIssuer } from '@/lib/access/delegation/issuer';
import { credentialSchema, presentCredential } from '@/lib/access/state/credential-view';
import { withStates, type State } from '@/lib/access/state/status';
import { networkList, overlapSeconds } from '@/lib/accounts/tokens/token-schemas';
import { workspaceId } from '@/lib/knowledge/libraries/library-schemas';
import { LIMITS } from '@/lib/platform/config/limits';
import { onlyRow } from '@/lib/platform/db/statements';
import type { Transaction } from '@/lib/platform/db/transaction';
import type { Prisma } from '@/lib/platform/generated/client';
import { isoOrNull, label, timestamp, uuid } from '@/lib/platform/schemas/fields';

const name = label(LIMITS.teamNameChars);

export const workspaceIds = z
  .array(workspaceId)
  .max(LIMITS.workspacesPerTeam, 'A team has at most 10,000 workspaces.');

export const createTeamInput = z.object({ id: uuid, name, allowed_networks: networkList.nullish() });
export const updateTeamInput = z.object({
  name: name.nullish(),
  can_write: z.boolean().nullish(),
  paused: z.boolean().nullish(),
  allowed_networks: networkList.nullish(),
});
export const attachmentsSchema = z.object({ workspace_ids: workspaceIds });
export const rotateTeamInput = z.object({ overlap_seconds: overlapSeconds });

export const teamStatus = z.enum(['active', 'paused', 'needs_rotation', 'owner_disabled', 'deleted']);

export const teamSchema = credentialSchema.extend({
  active: z.boolean().describe('False once it is deleted.'),
  effective_status: teamStatus.describe(
    'What a request with its JWT meets now. An `active` team works, a `paused` one is let in and sees nothing, and the others are refused.',
  ),
  active_jti: z
    .string()
    .nullable()
    .describe('Null while the team has no JWT: it is deleted, or its JWT was ended.'),
  workspace_ids: z.array(z.string()),
  owner: z.string(),
  paused: z.boolean(),
  can_write: z.boolean(),
  allowed_networks: z.array(z.string()),
  issued_by: issuerSchema.describe('The credential that issued the current JWT.'),
  etag: z
    .string()
    .describe('Send this as If-Match to change the workspaces only if the team is as you saw it.'),
  synced_by: z
    .string()
    .nullable()
    .describe('The name of the API token that last wrote `workspace_ids`, if one did.'),
  issued_at: timestamp.describe('When the current JWT was made.'),
  rotate_by: timestamp
    .nullable()
    .describe('When the current JWT ends, because an admin who was shown it has been disabled or demoted.'),
  previous_valid_until: timestamp
    .nullable()
    .describe('Until when the JWT before the last rotation still works.'),
  previous_used_at: timestamp.nullable(),
});
export const jwtSchema = z.object({ jwt: z.string().describe('It is shown this once.') });
export const createdTeamSchema = teamSchema.extend(jwtSchema.partial().shape);

export type Team = z.infer<typeof teamSchema>;

export type TeamRow = Prisma.TeamGetPayload<{ include: { owner: { select: { username: true } } } }> & State;

/** The oldest first. */
export async function loadTeams(tx: Transaction, where: Prisma.TeamWhereInput): Promise<TeamRow[]> {
  const include = { owner: { select: { username: true } } };
  return withStates(tx, 'team', await tx.team.findMany({ where, include, orderBy: { seq: 'asc' } }));
}

export async function saveTeam(
  tx: Transaction,
  id: string,
  data: Prisma.TeamUncheckedUpdateInput,
): Promise<TeamRow> {
  await tx.team.update({ where: { id }, data });
  return onlyRow(await loadTeams(tx, { id }));
}

export function teamEtag(row: { version: number }): string {
  return `"${row.version}"`;
}

export function presentTeam(row: TeamRow): Team {
  const status = row.status === 'active' && row.paused ? 'paused' : teamStatus.parse(row.status);
  return {
    ...presentCredential(row),
    active: row.active,
    effective_status: status,
    active_jti: row.activeJti,
    workspace_ids: row.workspaceIds,
    owner: row.owner.username,
    paused: row.paused,
    can_write: row.canWrite,
    allowed_networks: row.allowedNetworks,
    issued_by: presentIssuer(row),
    etag: teamEtag(row),
    synced_by: row.syncedBy,
    issued_at: row.issuedAt.toISOString(),
    rotate_by: row.status === 'active' ? isoOrNull(row.rotateBy) : null,
    previous_valid_until: isoOrNull(row.overlapEnd),
    previous_used_at: row.overlapEnd && isoOrNull(row.previousUsedAt),
  };
}
