import { UNBOUNDED, type Principal, type Proof } from '@/lib/access/rights/principal';
import { teamStandings } from '@/lib/access/rights/standings';
import { openSigningKey } from '@/lib/access/signing-keys/key-material';
import { checkTeamJwt, readTeamJwt } from '@/lib/access/signing-keys/team-jwt';
import { batchedLookup } from '@/lib/platform/db/reserved-pool';
import { db } from '@/lib/platform/db/transaction';
import { refuse } from '@/lib/platform/errors/refusal';
import { buildPrincipal, clientColumns, userColumns, type HolderRow } from './build-principal';

export interface FoundTeam extends HolderRow {
  sealed_secret: string;
  key_retired: boolean;
  kid: string;
  /** Null, like all the team's columns, when there is no such team. */
  id: string | null;
  name: string;
  active: boolean;
  paused: boolean;
  can_write: boolean;
  allowed_networks: string[];
  active_jti: string | null;
  overlapping_jti: string | null;
}

/** Selects a `FoundTeam`, given expressions for the team's id and for that of the key that signed its JWT. */
export const selectTeam = (teamId: string, kid: string): string => `
  SELECT ${userColumns('u')}, sk.kid, sk.sealed_secret, sk.retired_at IS NOT NULL AS key_retired,
    t.id, t.name, t.active, t.paused, t.can_write, t.allowed_networks, t.active_jti, ${clientColumns('t')},
    CASE WHEN t.previous_until > clock_timestamp() THEN t.previous_jti END AS overlapping_jti,
    ${teamStandings('u', 't')} AS standings
  FROM signing_key sk LEFT JOIN team t ON t.id = ${teamId} LEFT JOIN app_user u ON u.id = t.owner_id WHERE sk.kid = ${kid}`;

const findTeam = batchedLookup<FoundTeam>(`
  SELECT k.n, team.* FROM unnest($1::uuid[], $2::uuid[]) WITH ORDINALITY k(team_id, kid, n),
  LATERAL (${selectTeam('k.team_id', 'k.kid')}) team`);

/** What the JWT with this `jti` is given. Its signature must already have been checked. */
export function teamPrincipal(row: FoundTeam | undefined, jti: string, requestId: string): Principal {
  if (!row?.id) throw refuse('team_unknown');
  const credential = { kind: 'team', id: row.id, name: row.name } as const;
  const blamed = (secretRef: string) => ({ credential: { userId: row.user_id, ...credential, secretRef } });
  if (!row.active) throw refuse('team_deleted', blamed(jti));
  if (row.key_retired) throw refuse('jwt_retired_key', blamed(row.kid));
  const superseded = jti === row.overlapping_jti;
  if (!superseded && jti !== row.active_jti)
    throw refuse(row.active_jti ? 'jwt_rotated' : 'jwt_ended', blamed(jti));
  return buildPrincipal(requestId, row, {
    credential,
    proof: { kind: 'team', teamId: row.id, jti, kid: row.kid },
    bounds: { ...UNBOUNDED, networks: row.allowed_networks, superseded },
    scopes: [row.can_write ? 'write' : 'read'],
    policy: { kind: 'team', paused: row.paused },
    allowedTools: 'any',
  });
}

export async function verifyTeamJwt(jwt: string, requestId: string): Promise<Principal> {
  const { kid, teamId } = readTeamJwt(jwt);
  const row = await findTeam(teamId, kid);
  if (!row) throw refuse('jwt_unknown_key');
  const { claims, fault } = checkTeamJwt(jwt, openSigningKey(row.sealed_secret));
  const jti = String(claims.jti);
  if (!fault) return teamPrincipal(row, jti, requestId);
  throw refuse(fault, {
    credential: row.id
      ? { userId: row.user_id, kind: 'team', id: row.id, name: row.name, secretRef: jti }
      : undefined,
  });
}

/** For a JWT whose signature was checked earlier, or that the server is asked about. */
export async function verifyTeamProof(
  { teamId, jti, kid }: Extract<Proof, { kind: 'team' }>,
  requestId: string,
): Promise<Principal> {
  return teamPrincipal(await findTeam(teamId, kid), jti, requestId);
}

/** What the team's current JWT would be given. The caller must already have authorised the question. */
export async function teamPrincipalById(teamId: string, requestId: string): Promise<Principal> {
  const team = await db().team.findUnique({ where: { id: teamId }, include: { owner: true } });
  if (!team) throw refuse('team_unknown');
  if (team.active && !team.owner.active) throw refuse('user_disabled');
  if (!team.activeJti || !team.activeKid) throw refuse(team.active ? 'jwt_ended' : 'team_deleted');
  return verifyTeamProof({ kind: 'team', teamId, jti: team.activeJti, kid: team.activeKid }, requestId);
}
