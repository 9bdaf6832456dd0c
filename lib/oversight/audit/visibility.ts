import type { Owners } from '@/lib/access/rights/ownership';
import { sql, type Sql } from '@/lib/platform/db/sql-list';

/** Whether they may read the audit row `t`. */
export function isVisibleTo(owners: Owners): Sql {
  if (owners === 'everyone') return sql`true`;
  const viewer = sql`${owners.userId}::uuid`;
  return sql`(t.user_id = ${viewer} OR t.owner_id = ${viewer} OR t.reader_ids @> ARRAY[${viewer}])`;
}
