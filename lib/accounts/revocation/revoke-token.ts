import { z } from 'zod';
import { recordAudits, type AnyAuditEntry } from '@/lib/access/audit/record-audit';
import { lockCredentialsOf } from '@/lib/access/delegation/hand-out';
import type { Principal } from '@/lib/access/rights/principal';
import { passes, tokenRules } from '@/lib/access/state/rules';
import { endJwts, findJwts, jwtsIssuedBy } from '@/lib/accounts/teams/end-jwts';
import { requireToken } from '@/lib/accounts/tokens/list-tokens';
import { transact } from '@/lib/platform/db/transaction';
import { familyOf } from './descendants';

const named = z.array(z.object({ id: z.string(), name: z.string() }));
const handedOut = z.object({ tokens: named, teams: named.describe('The teams whose JWT it is.') });

export const revokedSchema = z.object({
  ended: handedOut.describe('What this call ended, the token itself included.'),
  kept: handedOut.describe('What the token handed out, and still works.'),
});
export type Revoked = z.infer<typeof revokedSchema>;

/**
 * Ends a token and those that it handed out, even if it was itself revoked earlier. With `descendants` false those stay,
 * and with true the team JWTs that any of them issued end too. By default the JWTs stay, as teams must outlive Daedalus's token.
 */
export async function revokeToken(principal: Principal, id: string, descendants?: boolean): Promise<Revoked> {
  const token = await requireToken(principal, id);
  return transact(async (tx) => {
    await lockCredentialsOf(tx, token.userId);
    const family = await familyOf(tx, token.id);
    const tokens = await tx.$queryRaw<Revoked['ended']['tokens']>`
      UPDATE token SET revoked_at = now() WHERE id = ANY (${descendants === false ? [token.id] : family}::uuid[]) AND revoked_at IS NULL RETURNING id, name`;
    const kept = await tx.$queryRawUnsafe<Revoked['kept']['tokens']>(
      `SELECT id, name FROM token t WHERE id = ANY ($1::uuid[]) AND ${passes(tokenRules('t'))} ORDER BY id`,
      family,
    );
    const teams = await findJwts(tx, jwtsIssuedBy(family), descendants ? 'lock' : 'read');
    const tokenEntries = tokens.map((each): AnyAuditEntry => ({
      action: 'token_revoke',
      outcome: 'revoked',
      targetId: each.id,
      ownerId: token.userId,
      details: { name: each.name, descendant_of: each.id === token.id ? undefined : token.id },
    }));
    await recordAudits(tx, principal, [...tokenEntries, ...(descendants ? await endJwts(tx, teams) : [])]);
    return {
      ended: { tokens, teams: descendants ? teams : [] },
      kept: { tokens: kept, teams: descendants ? [] : teams },
    };
  });
}
