import { z } from 'zod';
import type { Principal } from '@/lib/access/rights/principal';
import { findJwts, jwtsIssuedBy } from '@/lib/accounts/teams/end-jwts';
import { requireToken } from '@/lib/accounts/tokens/list-tokens';
import { loadTokens, presentToken, tokenSchema } from '@/lib/accounts/tokens/token-schemas';
import { db, type Transaction } from '@/lib/platform/db/transaction';

const MAX_SHOWN = 200;

export const descendantsSchema = z.object({
  tokens: z
    .array(tokenSchema)
    .describe(`Up to ${MAX_SHOWN} unrevoked tokens that it made or rotated, and theirs.`),
  token_count: z.int(),
  teams: z
    .array(z.object({ id: z.string(), name: z.string(), owner: z.string() }))
    .describe(`Up to ${MAX_SHOWN} teams with a working JWT that any of them issued.`),
  team_count: z.int(),
});
export type Descendants = z.infer<typeof descendantsSchema>;

/** The token, those that it made or rotated, and theirs. Revoked ones are followed too, since what they made may still work. */
export async function familyOf(tx: Transaction, tokenId: string): Promise<string[]> {
  const rows = await tx.$queryRaw<{ id: string }[]>`
    WITH RECURSIVE family AS (
      SELECT ${tokenId}::uuid AS id
      UNION SELECT token.id FROM family JOIN token ON token.issuer_id = family.id OR token.rotated_by @> ARRAY[family.id])
    SELECT id FROM family`;
  return rows.map(({ id }) => id);
}

/** What revoking the token with its descendants would end. */
export async function listDescendants(principal: Principal, id: string): Promise<Descendants> {
  const token = await requireToken(principal, id);
  const family = await familyOf(db(), token.id);
  const live = await db().$queryRaw<{ id: string }[]>`
    SELECT id FROM token WHERE id = ANY (${family}::uuid[]) AND id <> ${token.id}::uuid AND revoked_at IS NULL ORDER BY id`;
  const shown = await loadTokens(db(), { id: { in: live.slice(0, MAX_SHOWN).map((each) => each.id) } });
  const teams = await findJwts(db(), jwtsIssuedBy(family), 'read');
  return {
    tokens: shown.map(presentToken),
    token_count: live.length,
    teams: teams.slice(0, MAX_SHOWN).map(({ id, name, owner }) => ({ id, name, owner })),
    team_count: teams.length,
  };
}
