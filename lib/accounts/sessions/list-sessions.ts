import { z } from 'zod';
import { ownerIsNamed, requireOwned, sortsFor } from '@/lib/access/credentials/credential-lists';
import { ownedListQuery } from '@/lib/access/rights/ownership';
import type { Principal } from '@/lib/access/rights/principal';
import { passes, sessionRules, tokenRules } from '@/lib/access/state/rules';
import { anyOf, hasLowerText, hasText, raw, readSqlList, sql } from '@/lib/platform/db/sql-list';
import { db } from '@/lib/platform/db/transaction';
import { isoOrNull, timestamp } from '@/lib/platform/schemas/fields';
import { sortField, type Page } from '@/lib/platform/schemas/paging';

export const sessionSchema = z.object({
  id: z.string(),
  user_id: z.string(),
  username: z.string(),
  label: z.string().nullable(),
  method: z.enum(['password', 'token', 'sso', 'passkey']),
  client: z.string().nullable().describe('The User-Agent that signed in.'),
  address: z.string().nullable(),
  created_at: timestamp,
  last_used_at: timestamp.nullable(),
  expires_at: timestamp,
  current: z.boolean(),
});
export type Session = z.infer<typeof sessionSchema>;

export const sessionListQuery = ownedListQuery.extend({
  method: sessionSchema.shape.method.optional().describe('Only sessions that were opened this way.'),
  sort: sortField('owner', 'last_used', 'expires'),
});

/** A session made from a token is over once that secret has stopped working. */
const IS_OPEN = raw(`${passes(sessionRules('t'))} AND (t.token_hash IS NULL OR EXISTS (
  SELECT FROM token_secret s JOIN token k ON k.id = s.token_id WHERE s.hash = t.token_hash AND ${passes(tokenRules('k', 's'))}))`);

export function listSessions(
  principal: Principal,
  query: z.infer<typeof sessionListQuery>,
): Promise<Page<Session>> {
  const { q, all, method } = query;
  return readSqlList(query, {
    table: 'session',
    key: 'id',
    where: [
      requireOwned(principal, all, 't.user_id'),
      IS_OPEN,
      q &&
        anyOf(
          hasText('t.label', q),
          hasLowerText('t.address', q),
          hasText('t.user_agent', q),
          ownerIsNamed('t.user_id', q),
        ),
      method && sql`t.method = ${method}::sign_in_method`,
    ],
    sorts: { ...sortsFor('t.user_id'), expires: { by: 't.expires_at' } },
    load: (ids) =>
      db().session.findMany({
        where: { id: { in: ids } },
        include: { user: { select: { username: true } } },
      }),
    present: (row) => ({
      id: row.id,
      user_id: row.userId,
      username: row.user.username,
      label: row.label,
      method: row.method,
      client: row.userAgent,
      address: row.address,
      created_at: row.createdAt.toISOString(),
      last_used_at: isoOrNull(row.lastUsedAt),
      expires_at: row.expiresAt.toISOString(),
      current: row.id === principal.credential.id,
    }),
  });
}
