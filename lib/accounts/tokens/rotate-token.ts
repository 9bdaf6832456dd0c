import { recordAudit } from '@/lib/access/audit/record-audit';
import { NO_REMEMBERED_CLIENT } from '@/lib/access/credentials/remember-client';
import { generateSecret, hashSecret, maskToken } from '@/lib/access/credentials/secrets';
import { handOut, type Giver } from '@/lib/access/delegation/hand-out';
import { requireMayRotateToken } from '@/lib/access/delegation/rules';
import type { Principal } from '@/lib/access/rights/principal';
import { databaseTime } from '@/lib/platform/db/transaction';
import { Problem } from '@/lib/platform/errors/problem';
import { forgetPreviousSecretUse } from '@/lib/access/credentials/last-used';
import { requireLockedToken } from './token-rules';
import { loadToken, presentToken, type NewToken } from './token-schemas';

/** The other tokens that may know a working secret of this one, and whose leak is therefore its leak too. */
function holdersAfter(
  { id, rotatedBy }: { id: string; rotatedBy: string[] },
  { root }: Giver,
  overlapSeconds: number,
): string[] {
  if (root.kind !== 'token') return overlapSeconds > 0 ? rotatedBy : [];
  return root.id === id ? rotatedBy : [...new Set([...rotatedBy, root.id])];
}

export function rotateToken(principal: Principal, id: string, overlapSeconds: number): Promise<NewToken> {
  return handOut(principal, async (tx, giver) => {
    const token = await requireLockedToken(tx, giver, id);
    requireMayRotateToken(giver, token);
    const now = await databaseTime(tx);
    if (token.status === 'expired')
      throw new Problem('CONFLICT', 'This token has expired. Give it a later expiry first.');

    // Only the secret being replaced may overlap: one from an earlier rotation ends now.
    await tx.tokenSecret.updateMany({
      where: { tokenId: id, validUntil: { gt: now } },
      data: { validUntil: now },
    });
    const overlapEnd = Math.min(
      now.getTime() + overlapSeconds * 1000,
      token.expiresAt?.getTime() ?? Infinity,
    );
    await tx.tokenSecret.update({ where: { hash: token.hash }, data: { validUntil: new Date(overlapEnd) } });

    // Whoever held the old secret may have made these.
    if (overlapSeconds === 0) await tx.invitation.deleteMany({ where: { issuerTokenId: id } });

    forgetPreviousSecretUse(token.id);
    const secret = generateSecret('mnt_');
    const hash = hashSecret(secret);
    const row = await tx.token.update({
      where: { id },
      data: {
        hash,
        ...NO_REMEMBERED_CLIENT,
        previousUsedAt: null,
        rotatedBy: holdersAfter(token, giver, overlapSeconds),
        seenBy: overlapSeconds > 0 ? undefined : null,
        secrets: { create: { hash } },
      },
    });
    const details = { name: row.name, replaced: maskToken(token.hash), overlap_seconds: overlapSeconds };
    await recordAudit(tx, principal, {
      action: 'token_rotate',
      outcome: 'rotated',
      targetId: row.id,
      ownerId: row.userId,
      details,
    });
    return { ...presentToken(await loadToken(tx, id)), token: secret };
  });
}
