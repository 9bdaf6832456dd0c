import type { Prisma } from '@/lib/platform/generated/client';
import { randomUUID } from 'node:crypto';
import { forgetPreviousSecretUse } from '@/lib/access/credentials/last-used';
import { NO_REMEMBERED_CLIENT } from '@/lib/access/credentials/remember-client';
import type { Giver } from '@/lib/access/delegation/hand-out';
import { issuerColumns } from '@/lib/access/delegation/issuer';
import { requireMayIssueJwt } from '@/lib/access/delegation/rules';
import type { Principal } from '@/lib/access/rights/principal';
import { currentSigningKey } from '@/lib/access/signing-keys/signing-keys';
import { signTeamJwt } from '@/lib/access/signing-keys/team-jwt';
import { databaseTime, type Transaction } from '@/lib/platform/db/transaction';
import { log } from '@/lib/platform/runtime/log';
import { saveTeam, type TeamRow } from './team-schemas';

/** Gives a locked team a new JWT, and makes it active. Only the JWT's `jti` is stored. */
export async function issueJwt(
  tx: Transaction,
  giver: Giver,
  team: Prisma.TeamGetPayload<object>,
  overlapSeconds = 0,
): Promise<{ team: TeamRow; jwt: string }> {
  requireMayIssueJwt(giver, team);
  const { kid, key } = await currentSigningKey(tx);
  const jti = randomUUID();
  const overlaps = overlapSeconds > 0 && team.activeJti !== null;
  const now = await databaseTime(tx);
  // An overlap does not lengthen the life of a JWT that is due to end.
  const overlapEnd = Math.min(now.getTime() + overlapSeconds * 1000, team.rotateBy?.getTime() ?? Infinity);
  forgetPreviousSecretUse(team.id);
  const updated = await saveTeam(tx, team.id, {
    active: true,
    activeJti: jti,
    activeKid: kid,
    issuedAt: now,
    seenBy: giver.user.id === team.ownerId ? null : giver.user.id,
    rotateBy: null,
    ...issuerColumns(giver),
    ...NO_REMEMBERED_CLIENT,
    previousIssuerId: overlaps ? team.issuerId : null,
    previousSeenBy: overlaps ? team.seenBy : null,
    previousJti: overlaps ? team.activeJti : null,
    previousKid: overlaps ? team.activeKid : null,
    previousUntil: overlaps ? new Date(overlapEnd) : null,
    previousUsedAt: null,
    version: { increment: 1 },
  });
  return { team: updated, jwt: await signTeamJwt(team.id, jti, kid, key, now) };
}

/** Call this after the commit. The `jti` lets an operator match a JWT in use to the request that issued it. */
export function logIssuedJwt(
  { requestId, user }: Principal,
  team: TeamRow,
  event: 'created' | 'rotated' | 'restored',
): void {
  log().info(
    { request_id: requestId, user_id: user.id, team_id: team.id, jti: team.activeJti },
    `team ${event}`,
  );
}
