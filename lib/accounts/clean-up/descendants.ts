import { z } from 'zod';
import type { Principal } from '@/lib/access/rights/principal';
import { requireToken } from '@/lib/accounts/tokens/list-tokens';
import { presentToken, tokenSchema, WITH_TOKEN_DETAILS } from '@/lib/accounts/tokens/token-schemas';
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

export interface IssuedJwt {
  id: string;
  name: string;
  owner_id: string;
  owner: string;
  /** Each is null unless one of the tokens issued it and it still works. */
  active_jti: string | null;
  previous_jti: string | null;
}

/** The teams with a working JWT that one of these tokens issued. */
export function jwtsIssuedBy(tx: Transaction, tokenIds: string[]): Promise<IssuedJwt[]> {
  return tx.$queryRaw`
    SELECT * FROM (
      SELECT t.id, t.name, t.owner_id, u.username AS owner,
        CASE WHEN t.issuer_id = ANY (${tokenIds}::uuid[]) THEN t.active_jti END AS active_jti,
        CASE WHEN t.previous_issuer_id = ANY (${tokenIds}::uuid[]) AND t.previous_until > clock_timestamp() THEN t.previous_jti END AS previous_jti
      FROM team t JOIN app_user u ON u.id = t.owner_id) issued
    WHERE coalesce(active_jti, previous_jti) IS NOT NULL ORDER BY name, id`;
}

/** What revoking the token with its descendants would end. */
export async function listDescendants(principal: Principal, id: string): Promise<Descendants> {
  const token = await requireToken(principal, id);
  const family = await familyOf(db(), token.id);
  const live = await db().$queryRaw<{ id: string }[]>`
    SELECT id FROM token WHERE id = ANY (${family}::uuid[]) AND id <> ${token.id}::uuid AND revoked_at IS NULL ORDER BY id`;
  const shown = await db().token.findMany({
    where: { id: { in: live.slice(0, MAX_SHOWN).map((each) => each.id) } },
    orderBy: { id: 'asc' },
    include: WITH_TOKEN_DETAILS,
  });
  const teams = await jwtsIssuedBy(db(), family);
  return {
    tokens: shown.map(presentToken),
    token_count: live.length,
    teams: teams.slice(0, MAX_SHOWN).map(({ id, name, owner }) => ({ id, name, owner })),
    team_count: teams.length,
  };
}
