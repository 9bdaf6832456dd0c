import { z } from 'zod';
import { requireCredentialInPath, storedPrincipal } from '@/lib/access/credentials/stored-principal';
import { hasScope, type Principal } from '@/lib/access/rights/principal';
import { VERDICT_REASONS } from '@/lib/access/rights/resolve-libraries';
import { requireTeam } from '@/lib/accounts/teams/list-teams';
import { readGrantingGroups } from '@/lib/knowledge/libraries/memberships';
import { db } from '@/lib/platform/db/transaction';
import { REFUSALS } from '@/lib/platform/errors/refusal';

export const reachSchema = z.object({
  refusal: z.string().nullable().describe('Why the credential would be refused now, if it would.'),
  libraries: z.array(
    z.object({
      uid: z.string(),
      name: z.string().nullable().describe('Null for a library that the user can no longer see.'),
      reachable: z.boolean(),
      writable: z.boolean(),
      publishable: z
        .boolean()
        .describe('Whether the `ingest` scope lets it send and delete documents there.'),
      reason: z.enum(VERDICT_REASONS),
      groups: z.array(z.string()).describe('The groups that give the user a role there.'),
    }),
  ),
  missing_workspaces: z
    .array(z.string())
    .describe("A team's attached ids that are not among its owner's workspaces."),
});
export type Reach = z.infer<typeof reachSchema>;

/** It reports the verdicts of the real verifier, so it cannot disagree with a real request. */
export async function getReach(principal: Principal, kind: string, id: string): Promise<Reach> {
  const credential = await requireCredentialInPath(principal, kind, id);
  const subject = await storedPrincipal(credential, principal.requestId);
  if (typeof subject === 'string')
    return { refusal: REFUSALS[subject].cause, libraries: [], missing_workspaces: [] };

  const visible = subject.verdicts.filter(({ reason }) => reason !== 'no_access').map(({ uid }) => uid);
  const rows = new Map(
    (await db().library.findMany({ where: { uid: { in: visible } } })).map((row) => [row.uid, row]),
  );
  const groupsOf = await readGrantingGroups(credential.kind === 'team' ? [] : [subject.user.id], visible);
  const existing = new Set([...rows.values()].map((row) => row.workspaceId));
  const attached = credential.kind === 'team' ? (await requireTeam(principal, id)).workspaceIds : [];
  return {
    refusal: hasScope(subject, 'read') ? null : 'It lacks the read scope, so it cannot search.',
    libraries: subject.verdicts.map(({ uid, right, reason }) => ({
      uid,
      name: rows.get(uid)?.name ?? null,
      reachable: right !== undefined && hasScope(subject, 'read'),
      writable: right !== undefined && right !== 'read' && hasScope(subject, 'write'),
      publishable: right !== undefined && right !== 'read' && subject.scopes.includes('ingest'),
      reason,
      groups: groupsOf(subject.user.id, uid),
    })),
    missing_workspaces: attached.filter((workspaceId) => !existing.has(workspaceId)),
  };
}
