import { randomUUID } from 'node:crypto';
import { signTeamJwt } from '@/lib/access/signing-keys/team-jwt';
import { databaseTime, type Transaction } from '@/lib/platform/db/transaction';
import { currentSigningKey } from '@/lib/access/signing-keys/signing-keys';
import { forgetPreviousJwtUse } from '@/lib/access/credentials/last-used';
import { WITH_OWNER, type TeamRow } from './team-schemas';

/** Gives a locked team a new JWT, and makes it active. Only the JWT's `jti` is stored. */
export async function issueJwt(
  tx: Transaction,
  team: TeamRow,
  overlapSeconds = 0,
): Promise<{ team: TeamRow; jwt: string }> {
  const { kid, key } = await currentSigningKey(tx);
  const jti = randomUUID();
  const overlaps = overlapSeconds > 0;
  forgetPreviousJwtUse(team.id);
  const updated = await tx.team.update({
    where: { id: team.id },
    data: {
      active: true,
      activeJti: jti,
      activeKid: kid,
      issuedAt: new Date(),
      previousJti: overlaps ? team.activeJti : null,
      previousKid: overlaps ? team.activeKid : null,
      previousUntil: overlaps ? await databaseTime(tx, overlapSeconds) : null,
      previousUsedAt: null,
      version: { increment: 1 },
    },
    include: WITH_OWNER,
  });
  return { team: updated, jwt: await signTeamJwt(team.id, jti, kid, key) };
}
