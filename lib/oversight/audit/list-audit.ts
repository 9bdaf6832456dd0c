import { z } from 'zod';
import { reachableOwner } from '@/lib/access/rights/ownership';
import type { Principal } from '@/lib/access/rights/principal';
import type { Prisma } from '@/lib/platform/generated/client';
import { db } from '@/lib/platform/db/transaction';
import { instant, text, timestamp } from '@/lib/platform/schemas/fields';
import { containing, numberCursor, pageQuery, readPage, type Page } from '@/lib/platform/schemas/paging';
import { normaliseUsername } from '@/lib/accounts/users/user-schemas';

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
export const auditQuery = auditFilter.extend(pageQuery.shape);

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

export function presentAudit(row: Prisma.AuditEventGetPayload<object>): AuditRecord {
  return {
    seq: Number(row.seq),
    at: row.at.toISOString(),
    action: row.action,
    outcome: row.outcome,
    user_id: row.userId,
    username: row.username,
    credential_kind: row.credentialKind,
    credential_id: row.credentialId,
    request_id: row.requestId,
    target_id: row.targetId,
    details: JSON.parse(row.details) as AuditRecord['details'],
    hash: row.hash,
  };
}

/** Newest first. A user sees what they did and what was done to their things; an admin sees everything. */
export function listAudit(
  principal: Principal,
  query: z.infer<typeof auditQuery>,
): Promise<Page<AuditRecord>> {
  const own = reachableOwner(principal);
  const { q } = query;
  const where: Prisma.AuditEventWhereInput = {
    seq: { lt: numberCursor(query.cursor) },
    at: { gte: query.since && new Date(query.since), lte: query.until && new Date(query.until) },
    action: query.action,
    outcome: query.outcome,
    username: query.username && normaliseUsername(query.username),
    credentialId: query.credential_id?.toLowerCase(),
    targetId: query.target_id?.toLowerCase(),
    requestId: query.request_id?.toLowerCase(),
    AND: [
      own ? { OR: [{ userId: own }, { ownerId: own }] } : {},
      q ? { OR: [{ details: containing(q) }, { targetId: q }, { requestId: q }, { credentialId: q }] } : {},
    ],
  };
  return readPage(
    query.limit,
    (take) => db().auditEvent.findMany({ where, orderBy: { seq: 'desc' }, take }),
    (row) => String(row.seq),
    presentAudit,
  );
}
