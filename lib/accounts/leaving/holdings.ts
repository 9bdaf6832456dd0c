import { z } from 'zod';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import { readStandings } from '@/lib/access/rights/standings';
import { withStates } from '@/lib/access/state/status';
import { requireHolder } from '@/lib/access/users/find-user';
import { factorsSchema } from '@/lib/accounts/factors/factor-schemas';
import { readFactors } from '@/lib/accounts/factors/list-factors';
import { isProvisioned } from '@/lib/accounts/users/is-provisioned';
import { findJwts, jwtsSeenBy } from '@/lib/accounts/teams/end-jwts';
import { presentUser, userSchema } from '@/lib/accounts/users/user-schemas';
import { describeStandings } from '@/lib/knowledge/libraries/library-options';
import { librarySchema } from '@/lib/knowledge/libraries/library-schemas';
import { readGrantingGroups } from '@/lib/knowledge/libraries/memberships';
import { db } from '@/lib/platform/db/transaction';
import { isoOrNull, timestamp } from '@/lib/platform/schemas/fields';

const credentials = z.array(
  z.object({ id: z.string(), name: z.string(), last_used_at: timestamp.nullable() }),
);

export const holdingsSchema = z.object({
  user: userSchema,
  last_sign_in_at: timestamp.nullable(),
  second_factor: factorsSchema,
  provisioned: z.boolean().describe('Whether a SCIM client manages the user.'),
  has_password: z.boolean(),
  signs_on: z.boolean().describe('Whether an identity at the single sign-on provider leads to this account.'),
  groups: z.array(z.string()),
  libraries: z
    .array(
      librarySchema
        .pick({ uid: true, name: true, workspace_id: true, item_count: true, may_connect: true, role: true })
        .extend({ groups: z.array(z.string()) }),
    )
    .describe('Every library that they can read, their workspaces included.'),
  workspaces: z.array(z.object({ workspace_id: z.string(), library_uid: z.string(), name: z.string() })),
  teams: credentials,
  tokens: credentials.describe('Those that are neither revoked nor expired.'),
  connections: credentials,
  issued_tokens: credentials.describe(
    "Other people's tokens that they issued as an admin. Disabling or demoting them ends these.",
  ),
  seen_teams: credentials.describe(
    "Other people's teams with a working JWT that they were shown as an admin. Disabling or demoting them ends these.",
  ),
});
export type Holdings = z.infer<typeof holdingsSchema>;

const presentCredentials = (
  rows: { id: string; name: string; lastUsedAt: Date | null }[],
): Holdings['tokens'] =>
  rows.map(({ id, name, lastUsedAt }) => ({ id, name, last_used_at: isoOrNull(lastUsedAt) }));

const unexpired = async <Row extends { id: string }>(tokens: Row[]): Promise<Row[]> =>
  (await withStates(db(), 'token', tokens)).filter(({ status }) => status !== 'expired');

export async function getHoldings(principal: Principal, name: string): Promise<Holdings> {
  requireScope(principal, 'admin');
  const user = await requireHolder(db(), name);
  const userId = user.id;
  const orderBy = { name: 'asc' } as const;
  const live = { userId, revokedAt: null };
  const [libraries, workspaces, teams, tokens, connections, groups, signIn] = await Promise.all([
    readStandings(userId).then(describeStandings),
    db().library.findMany({ where: { workspaceOwnerId: userId }, orderBy }),
    db().team.findMany({ where: { ownerId: userId, active: true }, orderBy }),
    db().token.findMany({ where: live, orderBy }).then(unexpired),
    db().connection.findMany({ where: live, orderBy }),
    db().group.findMany({ where: { members: { some: { userId } } }, orderBy }),
    db().auditEvent.findFirst({ where: { userId, action: 'session_create' }, orderBy: { seq: 'desc' } }),
  ]);
  const seen = await findJwts(db(), jwtsSeenBy(userId), 'read');
  const groupsOf = await readGrantingGroups(
    [userId],
    libraries.map(({ uid }) => uid),
  );
  return {
    user: presentUser(user),
    last_sign_in_at: isoOrNull(signIn?.at ?? null),
    second_factor: await readFactors(userId),
    provisioned: await isProvisioned(db(), userId),
    has_password: user.passwordHash !== null,
    signs_on: (await db().ssoIdentity.count({ where: { userId } })) > 0,
    groups: groups.map((group) => group.name),
    libraries: libraries.map((library) => ({ ...library, groups: groupsOf(userId, library.uid) })),
    workspaces: workspaces.map((row) => ({
      workspace_id: row.workspaceId ?? '',
      library_uid: row.uid,
      name: row.name,
    })),
    teams: presentCredentials(teams),
    tokens: presentCredentials(tokens),
    connections: presentCredentials(connections),
    issued_tokens: presentCredentials(
      await db()
        .token.findMany({ where: { seenBy: userId, revokedAt: null }, orderBy })
        .then(unexpired),
    ),
    seen_teams: presentCredentials(
      await db().team.findMany({ where: { id: { in: seen.map(({ id }) => id) } }, orderBy }),
    ),
  };
}
