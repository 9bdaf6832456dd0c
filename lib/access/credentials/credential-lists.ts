import { z } from 'zod';
import { requireOwnersToList } from '@/lib/access/rights/ownership';
import type { Principal } from '@/lib/access/rights/principal';
import { hasLowerText, raw, sql, type Sql, type SqlSort } from '@/lib/platform/db/sql-list';
import { REFUSALS, type RefusalReason } from '@/lib/platform/errors/refusal';

// What the lists of tokens, teams, connections and sessions share. The alias of their table is `t`.

export const UNUSED_DAYS = 30;

type OwnerColumn = 't.user_id' | 't.owner_id';

export const statusReason = z.string().nullable().describe('Why a request with it is refused, if it is.');

export const causeOf = (reason: RefusalReason | null): string | null =>
  reason ? REFUSALS[reason].cause : null;

/** Authorises the list, and gives the condition that keeps it to the user's own rows, unless an admin asks for all. */
export function requireOwned(principal: Principal, all: boolean | undefined, column: OwnerColumn): Sql {
  const owners = requireOwnersToList(principal, all);
  return owners === 'everyone' ? sql`true` : sql`${raw(column)} = ${owners.userId}::uuid`;
}

export const ownerIsNamed = (column: OwnerColumn, q: string): Sql =>
  sql`${raw(column)} IN (SELECT id FROM app_user WHERE ${hasLowerText('username', q)})`;

export const IS_UNUSED = raw(
  `coalesce(t.last_used_at, t.created_at) < now() - interval '${UNUSED_DAYS} days'`,
);

export const BY_NAME: SqlSort = { by: 'lower(t.name)' };
export const BY_LAST_USE: SqlSort = { by: 't.last_used_at', nullIsLeast: true };
export const byOwner = (column: OwnerColumn): SqlSort => ({
  by: 'u.username',
  join: `JOIN app_user u ON u.id = ${column}`,
});
