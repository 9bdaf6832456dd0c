import { recordAudit } from '@/lib/access/audit/record-audit';
import { generateSecret, hashSecret, maskToken } from '@/lib/access/credentials/secrets';
import type { Principal } from '@/lib/access/rights/principal';
import { databaseTime, transact } from '@/lib/platform/db/transaction';
import { Problem } from '@/lib/platform/errors/problem';
import { requireLockedToken } from './token-rules';
import { presentToken, WITH_TOKEN_DETAILS, type NewToken } from './token-schemas';

export function rotateToken(principal: Principal, id: string, overlapSeconds: number): Promise<NewToken> {
  return transact(async (tx) => {
    const token = await requireLockedToken(tx, principal, id);
    const now = await databaseTime(tx);
    if (token.expiresAt && token.expiresAt <= now)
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

    const secret = generateSecret('mnt_');
    const hash = hashSecret(secret);
    const row = await tx.token.update({
      where: { id },
      data: { hash, secrets: { create: { hash } } },
      include: WITH_TOKEN_DETAILS,
    });
    const details = { name: row.name, replaced: maskToken(token.hash), overlap_seconds: overlapSeconds };
    await recordAudit(tx, principal, {
      action: 'token_rotate',
      outcome: 'rotated',
      targetId: row.id,
      ownerId: row.userId,
      details,
    });
    return { ...presentToken(row), token: secret };
  });
}
