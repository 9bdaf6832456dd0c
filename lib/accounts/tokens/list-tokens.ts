import { z } from 'zod';
import {
  IS_UNUSED,
  ownerIsNamed,
  requireOwned,
  sortsFor,
  UNUSED_DAYS,
} from '@/lib/access/credentials/credential-lists';
import { ownedBy, ownedListQuery, requireOwnersInReach } from '@/lib/access/rights/ownership';
import type { Principal } from '@/lib/access/rights/principal';
import { OVERLAP_END } from '@/lib/access/state/rules';
import { hasStatus } from '@/lib/access/state/status';
import { anyOf, hasText, raw, readSqlList, sql, type Sql } from '@/lib/platform/db/sql-list';
import { db } from '@/lib/platform/db/transaction';
import { notFound } from '@/lib/platform/errors/problem';
import { isUuid } from '@/lib/platform/schemas/fields';
import { sortField, type Page } from '@/lib/platform/schemas/paging';
import { loadTokens, presentToken, tokenStatus, type Token, type TokenRow } from './token-schemas';

const EXPIRING_DAYS = 14;

const CONCERNS = {
  unused: IS_UNUSED,
  never_expires: sql`t.expires_at IS NULL`,
  expires_soon: sql`t.expires_at < now() + make_interval(days => ${EXPIRING_DAYS})`,
  old_secret_in_use: raw(`t.previous_used_at IS NOT NULL AND ${OVERLAP_END.token('t')} IS NOT NULL`),
};

export const tokenListQuery = ownedListQuery.extend({
  status: tokenStatus.optional().describe('Only tokens with this `effective_status`.'),
  concern: z
    .enum(['unused', 'never_expires', 'expires_soon', 'old_secret_in_use'])
    .optional()
    .describe(
      `Only working tokens that were not used in ${UNUSED_DAYS} days, never expire, expire within ${EXPIRING_DAYS} days, or whose old secret is still used during an overlap.`,
    ),
  sort: sortField('name', 'owner', 'last_used', 'expires'),
});

/** The hash digits in a masked token, or in the digits alone. */
export function hashPrefixIn(text: string): string | undefined {
  return /^(?:tok_(?:…|\.\.\.)?)?([0-9a-f]{4,64})$/.exec(text.trim().toLowerCase())?.[1];
}

/** A range can use the index of the secrets. Every hex digit sorts before "g". */
const hasHashPrefix = (prefix: string): Sql =>
  sql`t.id IN (SELECT token_id FROM token_secret WHERE hash >= ${prefix} AND hash < ${`${prefix}g`} AND starts_with(hash, ${prefix}) AND valid_until IS NULL)`;

export function listTokens(
  principal: Principal,
  query: z.infer<typeof tokenListQuery>,
): Promise<Page<Token>> {
  const { q, all, status, concern } = query;
  const hashPrefix = q && hashPrefixIn(q);
  return readSqlList(query, {
    table: 'token',
    key: 'id',
    where: [
      requireOwned(principal, all, 't.user_id'),
      q &&
        anyOf(
          hasText('t.name', q),
          all && ownerIsNamed('t.user_id', q),
          hashPrefix && hasHashPrefix(hashPrefix),
        ),
      status && hasStatus('token', status),
      concern && sql`${hasStatus('token', 'active')} AND ${CONCERNS[concern]}`,
    ],
    sorts: { ...sortsFor('t.user_id'), expires: { by: 't.expires_at' } },
    load: (ids) => loadTokens(db(), { id: { in: ids } }),
    present: presentToken,
  });
}

export async function requireToken(principal: Principal, id: string): Promise<TokenRow> {
  const owned = ownedBy('userId', requireOwnersInReach(principal));
  const [row] = isUuid(id) ? await loadTokens(db(), { id, ...owned }) : [];
  if (!row) throw notFound('token');
  return row;
}

export async function getToken(principal: Principal, id: string): Promise<Token> {
  return presentToken(await requireToken(principal, id));
}
