import type { AnyAuditEntry } from '@/lib/access/audit/record-audit';
import { currentJti, overlappingJti } from '@/lib/access/state/rules';
import { raw, sql, type Sql } from '@/lib/platform/db/sql-list';
import type { Transaction } from '@/lib/platform/db/transaction';

export interface TeamJwts {
  id: string;
  name: string;
  owner_id: string;
  owner: string;
  /** Each is null unless it was picked, and still works. */
  active_jti: string | null;
  previous_jti: string | null;
}

/** Which of a team's two JWTs are meant, as conditions on the team `t`. */
type Picked = [current: Sql, previous: Sql];

export const jwtsOwnedBy = (userId: string): Picked => [
  sql`t.owner_id = ${userId}::uuid`,
  sql`t.owner_id = ${userId}::uuid`,
];

export const jwtsIssuedBy = (tokenIds: string[]): Picked => [
  sql`t.issuer_id = ANY (${tokenIds}::uuid[])`,
  sql`t.previous_issuer_id = ANY (${tokenIds}::uuid[])`,
];

/** Those of other people's teams that an admin was shown. */
export const jwtsSeenBy = (userId: string): Picked => [
  sql`t.seen_by = ${userId}::uuid AND t.owner_id <> t.seen_by`,
  sql`t.previous_seen_by = ${userId}::uuid AND t.owner_id <> t.previous_seen_by`,
];

/** The teams that have such a JWT which still works. */
export function findJwts(
  tx: Transaction,
  [current, previous]: Picked,
  lock: 'lock' | 'read',
): Promise<TeamJwts[]> {
  const active = sql`CASE WHEN ${current} THEN ${raw(currentJti('t'))} END`;
  const overlapping = sql`CASE WHEN ${previous} THEN ${raw(overlappingJti('t'))} END`;
  const { text, values } = sql`
    SELECT t.id, t.name, t.owner_id, u.username AS owner, ${active} AS active_jti, ${overlapping} AS previous_jti
    FROM team t JOIN app_user u ON u.id = t.owner_id WHERE (${current} OR ${previous}) AND coalesce(${active}, ${overlapping}) IS NOT NULL
    ORDER BY ${raw(lock === 'lock' ? 't.id FOR NO KEY UPDATE OF t' : 't.name, t.id')}`;
  return tx.$queryRawUnsafe(text, ...values);
}

/** Ends the named JWTs, and gives their audit entries. Each team keeps its attachments, and works again after a rotation. */
export async function endJwts(tx: Transaction, jwts: TeamJwts[]): Promise<AnyAuditEntry[]> {
  const ended = jwts.flatMap((team) =>
    [team.active_jti, team.previous_jti].flatMap((jti) => (jti ? [{ team, jti }] : [])),
  );
  const jtis = ended.map(({ jti }) => jti);
  // It goes by the jti and not by the team, since an admin's rotation may turn the current JWT into the previous one meanwhile.
  await tx.$executeRaw`UPDATE team SET active_jti = NULL, active_kid = NULL, rotate_by = NULL, version = version + 1 WHERE active_jti = ANY (${jtis}::uuid[])`;
  await tx.$executeRaw`UPDATE team SET previous_jti = NULL, previous_kid = NULL, previous_until = NULL, version = version + 1 WHERE previous_jti = ANY (${jtis}::uuid[])`;
  return ended.map(({ team, jti }) => ({
    action: 'team_jwt_end',
    outcome: 'ended',
    targetId: team.id,
    ownerId: team.owner_id,
    details: { name: team.name, replaced: jti },
  }));
}

/** Gives these teams' current JWTs a last moment. One that is in an overlap ends sooner by itself. */
export async function endJwtsAt(tx: Transaction, jwts: TeamJwts[], deadline: Date): Promise<AnyAuditEntry[]> {
  const teams = await tx.team.updateManyAndReturn({
    where: { activeJti: { in: jwts.flatMap(({ active_jti: jti }) => jti ?? []) }, rotateBy: null },
    data: { rotateBy: deadline, version: { increment: 1 } },
  });
  return teams.map(({ id, name, ownerId, activeJti }) => ({
    action: 'team_jwt_end',
    outcome: 'scheduled',
    targetId: id,
    ownerId,
    details: { name, replaced: activeJti, rotate_by: deadline },
  }));
}
