import { z } from 'zod';
import {
  IS_UNUSED,
  ownerIsNamed,
  requireOwned,
  sortsFor,
  UNUSED_DAYS,
} from '@/lib/access/credentials/credential-lists';
import { ownedListQuery } from '@/lib/access/rights/ownership';
import type { Principal } from '@/lib/access/rights/principal';
import { hasStatus } from '@/lib/access/state/status';
import { anyOf, hasText, readSqlList, sql } from '@/lib/platform/db/sql-list';
import { db } from '@/lib/platform/db/transaction';
import { sortField, type Page } from '@/lib/platform/schemas/paging';
import { connectionStatus, loadConnections, presentConnection, type Connection } from './connection-schemas';

export const connectionListQuery = ownedListQuery.extend({
  status: connectionStatus
    .optional()
    .describe('Only connections with this `effective_status`. Revoked ones are listed only when asked for.'),
  concern: z
    .enum(['unused'])
    .optional()
    .describe(`Only working connections that were not used in ${UNUSED_DAYS} days.`),
  sort: sortField('name', 'owner', 'last_used'),
});

export function listConnections(
  principal: Principal,
  query: z.infer<typeof connectionListQuery>,
): Promise<Page<Connection>> {
  const { q, all, status, concern } = query;
  return readSqlList(query, {
    table: 'connection',
    key: 'id',
    where: [
      requireOwned(principal, all, 't.user_id'),
      q && anyOf(hasText('t.name', q), all && ownerIsNamed('t.user_id', q)),
      status ? hasStatus('connection', status) : sql`t.revoked_at IS NULL`,
      concern && sql`${hasStatus('connection', 'active')} AND ${IS_UNUSED}`,
    ],
    sorts: sortsFor('t.user_id'),
    load: (ids) => loadConnections(db(), { id: { in: ids } }),
    present: presentConnection,
  });
}
