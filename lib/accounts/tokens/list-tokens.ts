import {
  ownedBy,
  requireOwnersInReach,
  requireOwnersToList,
  type OwnedListQuery,
} from '@/lib/access/rights/ownership';
import type { Principal } from '@/lib/access/rights/principal';
import { db } from '@/lib/platform/db/transaction';
import { notFound } from '@/lib/platform/errors/problem';
import { isUuid } from '@/lib/platform/schemas/fields';
import { containing, readPage, uuidCursor, type Page } from '@/lib/platform/schemas/paging';
import { presentToken, WITH_TOKEN_DETAILS, type Token, type TokenRow } from './token-schemas';

/** The hash digits in a masked token, or in the digits alone. */
export function hashPrefixIn(text: string): string | undefined {
  return /^(?:tok_(?:…|\.\.\.)?)?([0-9a-f]{4,64})$/.exec(text.trim().toLowerCase())?.[1];
}

export function listTokens(
  principal: Principal,
  { limit, cursor, q, all }: OwnedListQuery,
): Promise<Page<Token>> {
  const hashPrefix = q && hashPrefixIn(q);
  const matches = q && [
    { name: containing(q) },
    ...(all ? [{ user: { username: containing(q) } }] : []),
    ...(hashPrefix ? [{ hash: { startsWith: hashPrefix } }] : []),
  ];
  const where = {
    ...ownedBy('userId', requireOwnersToList(principal, all)),
    id: { lt: uuidCursor(cursor) },
    OR: matches || undefined,
  };
  return readPage(
    limit,
    (take) => db().token.findMany({ where, orderBy: { id: 'desc' }, take, include: WITH_TOKEN_DETAILS }),
    (row) => row.id,
    presentToken,
  );
}

export async function requireToken(principal: Principal, id: string): Promise<TokenRow> {
  const owned = ownedBy('userId', requireOwnersInReach(principal));
  const row = isUuid(id)
    ? await db().token.findFirst({ where: { id, ...owned }, include: WITH_TOKEN_DETAILS })
    : null;
  if (!row) throw notFound('token');
  return row;
}

export async function getToken(principal: Principal, id: string): Promise<Token> {
  return presentToken(await requireToken(principal, id));
}
