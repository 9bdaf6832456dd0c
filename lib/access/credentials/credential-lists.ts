import { requireOwnersToList } from '@/lib/access/rights/ownership';
import type { Principal } from '@/lib/access/rights/principal';
import { hasLowerText, raw, sql, type Sql, type SqlSort } from '@/lib/platform/db/sql-list';

// What the lists of tokens, teams, connections and sessions share. The alias of their table is `t`.

export const UNUSED_DAYS = 30;

type OwnerColumn = 't.user_id' | 't.owner_id';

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

export const sortsFor = (column: OwnerColumn): Record<'name' | 'owner' | 'last_used', SqlSort> => ({
  name: { by: 'lower(t.name)' },
  owner: { by: 'u.username', join: `JOIN app_user u ON u.id = ${column}` },
  last_used: { by: 't.last_used_at', nullIsLeast: true },
});
