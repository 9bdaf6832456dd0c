import { recordAudits, type AnyAuditEntry } from '@/lib/access/audit/record-audit';
import { lockCredentialsOf } from '@/lib/access/delegation/hand-out';
import type { Principal } from '@/lib/access/rights/principal';
import { requireToken } from '@/lib/accounts/tokens/list-tokens';
import { transact } from '@/lib/platform/db/transaction';
import { familyOf, jwtsIssuedBy } from './descendants';
import { endJwts } from './end-jwts';

export interface Revoked {
  tokens: number;
  jwts: number;
}

/** With `descendants`, it also ends all that the token handed out, even if the token itself was revoked earlier. */
export async function revokeToken(principal: Principal, id: string, descendants = false): Promise<Revoked> {
  const token = await requireToken(principal, id);
  return transact(async (tx) => {
    await lockCredentialsOf(tx, token.userId);
    const ids = descendants ? await familyOf(tx, token.id) : [token.id];
    const revoked = await tx.$queryRaw<{ id: string; name: string }[]>`
      UPDATE token SET revoked_at = now() WHERE id = ANY (${ids}::uuid[]) AND revoked_at IS NULL RETURNING id, name`;
    const jwtEntries = descendants ? await endJwts(tx, await jwtsIssuedBy(tx, ids)) : [];
    const tokenEntries = revoked.map((each): AnyAuditEntry => ({
      action: 'token_revoke',
      outcome: 'revoked',
      targetId: each.id,
      ownerId: token.userId,
      details: { name: each.name, descendant_of: each.id === token.id ? undefined : token.id },
    }));
    await recordAudits(tx, principal, [...tokenEntries, ...jwtEntries]);
    return { tokens: revoked.length, jwts: jwtEntries.length };
  });
}
