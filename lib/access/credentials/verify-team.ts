import type { Principal } from '@/lib/access/rights/principal';
import { teamStandings } from '@/lib/access/rights/standings';
import { openSigningKey } from '@/lib/access/signing-keys/key-material';
import { checkTeamJwt, readTeamJwt } from '@/lib/access/signing-keys/team-jwt';
import { batchedLookup } from '@/lib/platform/db/reserved-pool';
import { refuse } from '@/lib/platform/errors/refusal';
import { buildPrincipal, userColumns, type HolderRow } from './build-principal';
import { notePreviousJwtUse } from './last-used';

interface TeamRow extends HolderRow {
  sealed_secret: string | null;
  key_retired: boolean;
  kid: string;
  /** Null, like all the team's columns, when there is no such team. */
  id: string | null;
  name: string;
  active: boolean;
  paused: boolean;
  can_write: boolean;
  active_jti: string | null;
  active_kid: string | null;
  overlapping_jti: string | null;
}

const findTeam = batchedLookup<TeamRow>(`
  SELECT k.n, ${userColumns('u')}, sk.kid, sk.sealed_secret, sk.retired_at IS NOT NULL AS key_retired,
    t.id, t.name, t.active, t.paused, t.can_write, t.active_jti, t.active_kid, t.client_name, t.client_version,
    CASE WHEN t.previous_until > clock_timestamp() THEN t.previous_jti END AS overlapping_jti, ${teamStandings('u', 't')} AS standings
  FROM unnest($1::uuid[], $2::uuid[]) WITH ORDINALITY k(team_id, kid, n)
  LEFT JOIN team t ON t.id = k.team_id LEFT JOIN app_user u ON u.id = t.owner_id
  LEFT JOIN signing_key sk ON sk.kid = coalesce(k.kid, t.active_kid)`);

function teamPrincipal(row: TeamRow, id: string, requestId: string): Principal {
  const credential = { kind: 'team', id, name: row.name } as const;
  const refused = { credential: { userId: row.user_id, ...credential } };
  if (!row.active) throw refuse('team_deleted', refused);
  if (row.key_retired)
    throw refuse('jwt_retired_key', { credential: { ...refused.credential, secretRef: row.kid } });
  return buildPrincipal(requestId, row, {
    credential,
    scopes: [row.can_write ? 'write' : 'read'],
    policy: { kind: 'team', paused: row.paused },
  });
}

export async function verifyTeamJwt(jwt: string, requestId: string): Promise<Principal> {
  const { kid, teamId } = readTeamJwt(jwt);
  const row = await findTeam(teamId, kid);
  if (!row?.sealed_secret) throw refuse('jwt_unknown_key');
  const { claims, fault } = await checkTeamJwt(jwt, await openSigningKey(row.sealed_secret));
  if (!row.id) throw refuse(fault ?? 'team_unknown');

  const jti = String(claims.jti);
  const credential = { userId: row.user_id, kind: 'team', id: row.id, name: row.name, secretRef: jti };
  if (fault) throw refuse(fault, { credential });
  const principal = teamPrincipal(row, row.id, requestId);
  if (jti === row.overlapping_jti) notePreviousJwtUse(row.id);
  else if (jti !== row.active_jti) throw refuse('jwt_rotated', { credential });
  return principal;
}

/** What the team's current JWT would be given. The caller must already have authorised the question. */
export async function teamPrincipalById(teamId: string, requestId: string): Promise<Principal> {
  const row = await findTeam(teamId, null);
  if (!row?.id) throw refuse('team_unknown');
  return teamPrincipal(row, row.id, requestId);
}
