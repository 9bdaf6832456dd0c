import { UNBOUNDED, type Principal, type Proof } from '@/lib/access/rights/principal';
import { teamStandings } from '@/lib/access/rights/standings';
import { openSigningKey } from '@/lib/access/signing-keys/key-material';
import { checkTeamJwt, readTeamJwt } from '@/lib/access/signing-keys/team-jwt';
import { refusalBy, teamRules } from '@/lib/access/state/rules';
import { withStates } from '@/lib/access/state/status';
import { batchedLookup } from '@/lib/platform/db/reserved-pool';
import { db } from '@/lib/platform/db/transaction';
import { refuse, type RefusalReason } from '@/lib/platform/errors/refusal';
import { isUuid } from '@/lib/platform/schemas/fields';
import { buildPrincipal, clientColumns, userColumns, type HolderRow } from './build-principal';

export interface FoundTeam extends HolderRow {
  sealed_secret: string;
  kid: string;
  /** Null, like all the team's columns, when there is no such team. */
  id: string | null;
  name: string;
  paused: boolean;
  can_write: boolean;
  allowed_networks: string[];
  refusal: RefusalReason | null;
  superseded: boolean;
  now_seconds: number;
}

/** Selects a `FoundTeam`, given expressions for the team's id, and for the `kid` and `jti` of its JWT. */
export const selectTeam = (teamId: string, kid: string, jti: string): string => `
  SELECT ${userColumns('u')}, sk.kid, sk.sealed_secret, t.id, t.name, t.paused, t.can_write, t.allowed_networks, ${clientColumns('t')},
    ${refusalBy(teamRules('t', 'u', jti, 'sk.kid'))} AS refusal, ${jti} IS DISTINCT FROM t.active_jti AS superseded,
    extract(epoch FROM statement_timestamp()) AS now_seconds, ${teamStandings('u', 't')} AS standings
  FROM signing_key sk LEFT JOIN team t ON t.id = ${teamId} LEFT JOIN app_user u ON u.id = t.owner_id WHERE sk.kid = ${kid}`;

const findTeam = batchedLookup<FoundTeam>(
  () => `
  SELECT k.n, team.* FROM unnest($1::uuid[], $2::uuid[], $3::uuid[]) WITH ORDINALITY k(team_id, kid, jti, n),
  LATERAL (${selectTeam('k.team_id', 'k.kid', 'k.jti')}) team`,
);

/** What the JWT with this `jti` is given. Its signature must already have been checked. */
export function teamPrincipal(row: FoundTeam | undefined, jti: string, requestId: string): Principal {
  if (!row?.id) throw refuse('team_unknown');
  const credential = { kind: 'team', id: row.id, name: row.name } as const;
  if (row.refusal) {
    const secretRef = row.refusal === 'jwt_retired_key' ? row.kid : jti;
    throw refuse(row.refusal, { credential: { userId: row.user_id, ...credential, secretRef } });
  }
  return buildPrincipal(requestId, row, {
    credential,
    proof: { kind: 'team', teamId: row.id, jti, kid: row.kid },
    bounds: { ...UNBOUNDED, networks: row.allowed_networks, superseded: row.superseded },
    scopes: [row.can_write ? 'write' : 'read'],
    policy: { kind: 'team', paused: row.paused },
    allowedTools: 'any',
  });
}

export async function verifyTeamJwt(jwt: string, requestId: string): Promise<Principal> {
  const { kid, teamId, jti } = readTeamJwt(jwt);
  const row = await findTeam(teamId, kid, isUuid(jti) ? jti : null);
  if (!row) throw refuse('jwt_unknown_key');
  const fault = await checkTeamJwt(jwt, await openSigningKey(row.sealed_secret), row.now_seconds);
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
  return teamPrincipal(await findTeam(teamId, kid, jti), jti, requestId);
}

/** What the team's current JWT would be given. The caller must already have authorised the question. */
export async function teamPrincipalById(teamId: string, requestId: string): Promise<Principal> {
  const [team] = await withStates(db(), 'team', await db().team.findMany({ where: { id: teamId } }));
  if (!team?.activeJti || !team.activeKid) throw refuse(team?.refusal ?? 'team_unknown');
  return verifyTeamProof({ kind: 'team', teamId, jti: team.activeJti, kid: team.activeKid }, requestId);
}
