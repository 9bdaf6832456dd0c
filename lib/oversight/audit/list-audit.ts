import { z } from 'zod';
import { requireOwnersInReach } from '@/lib/access/rights/ownership';
import type { Principal } from '@/lib/access/rights/principal';
import { normaliseUsername } from '@/lib/access/users/username-rule';
import { db } from '@/lib/platform/db/transaction';
import { instant, queryFlag, text, timestamp } from '@/lib/platform/schemas/fields';
import {
  containing,
  numberCursor,
  numberedPageQuery,
  readList,
  type Page,
} from '@/lib/platform/schemas/paging';
import { readNames } from './names';
import { sentenceOf } from './sentences';
import { phraseSchema } from './phrases';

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

// The details are searched by their names and values, so that JSON's own punctuation and escapes neither match nor hide a match.
const MATCHING = `
  audit_event
  WHERE ($1::uuid IS NULL OR user_id = $1 OR owner_id = $1 OR reader_ids @> ARRAY[$1::uuid])
    AND ($2::bigint IS NULL OR seq < $2)
    AND ($3::timestamptz IS NULL OR at >= $3) AND ($4::timestamptz IS NULL OR at <= $4)
    AND ($5::text IS NULL OR action = $5) AND ($6::text IS NULL OR outcome = $6)
    AND ($7::text IS NULL OR username = $7) AND ($8::text IS NULL OR credential_id = $8)
    AND ($9::text IS NULL OR target_id = $9) AND ($10::text IS NULL OR request_id = $10)
    AND ($11::text IS NULL OR $11 IN (target_id, request_id, credential_id) OR EXISTS (
      SELECT FROM jsonb_each(details::jsonb) detail, jsonb_path_query(detail.value, 'lax $[*]') element
      WHERE detail.key ILIKE $12 OR element #>> '{}' ILIKE $12))`;
const LIST_EVENTS = `SELECT * FROM ${MATCHING} ORDER BY seq DESC LIMIT $13 OFFSET $14`;
const COUNT_EVENTS = `SELECT count(*)::int AS total FROM ${MATCHING}`;

/** Newest first. A user sees what they did and what was done to their things and their libraries; an admin sees everything. */
export async function listAudit(
  principal: Principal,
  query: z.infer<typeof auditQuery>,
): Promise<Page<DescribedEvent>> {
  const owners = requireOwnersInReach(principal);
  const viewerId = owners === 'everyone' ? null : owners.userId;
  const filters = [
    query.since && new Date(query.since),
    query.until && new Date(query.until),
    query.action,
    query.outcome,
    query.username && normaliseUsername(query.username),
    query.credential_id?.toLowerCase(),
    query.target_id?.toLowerCase(),
    query.request_id?.toLowerCase(),
    query.q || null,
    query.q && `%${containing(query.q).contains}%`,
  ];
  const page = await readList(query, {
    fetch: ({ after, take, skip }) =>
      db().$queryRawUnsafe<AuditRow[]>(LIST_EVENTS, viewerId, numberCursor(after), ...filters, take, skip),
    count: async () =>
      (await db().$queryRawUnsafe<{ total: number }[]>(COUNT_EVENTS, viewerId, null, ...filters))[0]?.total ??
      0,
    cursorOf: (row) => String(row.seq),
    present: (row) => ({ ...presentAudit(row), owner_id: row.owner_id }),
  });
  const names = query.sentences && (await readNames(principal, viewerId, page.data));
  return {
    ...page,
    data: page.data.map(({ owner_id, ...event }) =>
      names ? { ...event, sentence: sentenceOf({ ...event, owner_id }, names) } : event,
    ),
  };
}
