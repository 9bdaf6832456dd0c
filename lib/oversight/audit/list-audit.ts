import { z } from 'zod';
import { requireOwnersInReach } from '@/lib/access/rights/ownership';
import type { Principal } from '@/lib/access/rights/principal';
import { normaliseUsername } from '@/lib/access/users/username-rule';
import { anyOf, hasText, readSqlList, sql, type Condition, type Sql } from '@/lib/platform/db/sql-list';
import { db } from '@/lib/platform/db/transaction';
import { instant, isUuid, queryFlag, text, timestamp } from '@/lib/platform/schemas/fields';
import { numberedPageQuery, type Page } from '@/lib/platform/schemas/paging';
import { readNames } from './names';
import { phraseSchema } from './phrases';
import { sentenceOf } from './sentences';
import { isVisibleTo } from './visibility';

const filter = text(200).optional();

export const auditFilter = z.object({
  action: filter,
  outcome: filter,
  username: filter.describe('Who acted.'),
  credential_id: filter,
  target_id: filter,
  request_id: filter,
  since: instant.optional(),
  until: instant.optional(),
  q: filter.describe('Text to look for in the details, or an id.'),
});
export const auditQuery = auditFilter.extend({
  ...numberedPageQuery.shape,
  sentences: queryFlag.optional().describe('Also give each row as a `sentence`.'),
});

export const auditEventSchema = z.object({
  seq: z.int(),
  at: timestamp,
  action: z.string(),
  outcome: z.string(),
  user_id: z.string(),
  username: z.string(),
  credential_kind: z.string(),
  credential_id: z.string().nullable(),
  request_id: z.string(),
  target_id: z.string(),
  details: z.record(z.string(), z.unknown()),
  hash: z.string(),
});
export type AuditRecord = z.infer<typeof auditEventSchema>;

export const describedEventSchema = auditEventSchema.extend({
  sentence: z
    .array(phraseSchema)
    .optional()
    .describe('The row in words, in parts. It names only what the caller may see.'),
});
export type DescribedEvent = z.infer<typeof describedEventSchema>;

export type AuditRow = Omit<AuditRecord, 'seq' | 'at' | 'details'> & {
  seq: bigint;
  at: Date;
  owner_id: string | null;
  details: string;
};

export function presentAudit({ seq, at, details, ...row }: AuditRow): AuditRecord {
  return auditEventSchema.parse({
    ...row,
    seq: Number(seq),
    at: at.toISOString(),
    details: JSON.parse(details),
  });
}

/** The details are searched by their names and values, so that JSON's own punctuation and escapes neither match nor hide a match. */
function mentions(q: string): Sql {
  // Parsing is slow, so rows are first sifted by their raw text, unless JSON would write `q` differently.
  const sifted = JSON.stringify(q) === `"${q}"` ? hasText('t.details', q) : sql`true`;
  const inDetails = sql`${sifted} AND EXISTS (
    SELECT FROM jsonb_each(t.details::jsonb) detail, jsonb_path_query(detail.value, 'lax $[*]') element
    WHERE ${anyOf(hasText('detail.key', q), hasText(`(element #>> '{}')`, q))})`;
  return anyOf(isUuid(q) && sql`${q} IN (t.target_id, t.request_id, t.credential_id)`, inDetails);
}

function conditionsOf(filter: z.infer<typeof auditFilter>): Condition[] {
  const { since, until, action, outcome, username, credential_id, target_id, request_id, q } = filter;
  return [
    since && sql`t.at >= ${new Date(since)}`,
    until && sql`t.at <= ${new Date(until)}`,
    action && sql`t.action = ${action}`,
    outcome && sql`t.outcome = ${outcome}`,
    username && sql`t.username = ${normaliseUsername(username)}`,
    credential_id && sql`t.credential_id = ${credential_id.toLowerCase()}`,
    target_id && sql`t.target_id = ${target_id.toLowerCase()}`,
    request_id && sql`t.request_id = ${request_id.toLowerCase()}`,
    q && mentions(q),
  ];
}

/** Newest first. A user sees what they did and what was done to their things and their libraries; an admin sees everything. */
export async function listAudit(
  principal: Principal,
  query: z.infer<typeof auditQuery>,
): Promise<Page<DescribedEvent>> {
  const owners = requireOwnersInReach(principal);
  const page = await readSqlList(query, {
    table: 'audit_event',
    key: 'seq',
    where: [isVisibleTo(owners), ...conditionsOf(query)],
    sorts: {},
    load: (seqs) => db().$queryRaw<AuditRow[]>`SELECT * FROM audit_event WHERE seq = ANY (${seqs}::bigint[])`,
    present: (row) => ({ ...presentAudit(row), owner_id: row.owner_id }),
  });
  const names = query.sentences && (await readNames(principal, owners, page.data));
  return {
    ...page,
    data: page.data.map(({ owner_id, ...event }) =>
      names ? { ...event, sentence: sentenceOf({ ...event, owner_id }, names) } : event,
    ),
  };
}
