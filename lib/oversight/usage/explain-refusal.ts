import { z } from 'zod';
import { reachableOwner } from '@/lib/access/rights/ownership';
import type { Principal } from '@/lib/access/rights/principal';
import { auditEventSchema, presentAudit } from '@/lib/oversight/audit/list-audit';
import type { Prisma } from '@/lib/platform/generated/client';
import { db } from '@/lib/platform/db/transaction';
import { Problem } from '@/lib/platform/errors/problem';
import { REFUSALS, type RefusalReason } from '@/lib/platform/errors/refusal';
import { isUuid, timestamp } from '@/lib/platform/schemas/fields';
import { numberCursor, readPage, type Page, type PageQuery } from '@/lib/platform/schemas/paging';
import { flushRefusals } from './record-refusals';

type RefusalRow = Prisma.RefusalGetPayload<object>;

export const refusalSchema = z.object({
  request_id: z.string(),
  at: timestamp,
  reason: z.string(),
  cause: z.string(),
  remedy: z.string(),
  method: z.string(),
  route: z.string(),
  address: z.string(),
  credential: z.object({ kind: z.string(), id: z.string(), name: z.string() }).nullable(),
});
export const explainedRefusalSchema = refusalSchema.extend({
  caused_by: auditEventSchema.nullable().describe('The change that led to it: when, and by whom.'),
});

export type RefusalRecord = z.infer<typeof refusalSchema>;
export type ExplainedRefusal = z.infer<typeof explainedRefusalSchema>;

function present(row: RefusalRow): RefusalRecord {
  const { cause, remedy } = REFUSALS[row.reason as RefusalReason];
  const credential = row.credentialId
    ? { kind: row.credentialKind ?? '', id: row.credentialId, name: row.credentialName ?? '' }
    : null;
  return {
    request_id: row.requestId,
    at: row.at.toISOString(),
    reason: row.reason,
    cause,
    remedy,
    method: row.method,
    route: row.route,
    address: row.address,
    credential,
  };
}

/** Filters for the audit row behind a refusal, the likeliest first. */
function suspects({ reason, credentialId, userId, secretRef }: RefusalRow): Prisma.AuditEventWhereInput[] {
  const [credential, user] = [{ targetId: credentialId ?? '' }, { targetId: userId ?? '' }];
  const replaced = { ...credential, details: { contains: `"replaced":"${secretRef}"` } };
  const byReason: Partial<Record<RefusalReason, Prisma.AuditEventWhereInput[]>> = {
    jwt_rotated: [replaced],
    token_rotated: [replaced],
    token_revoked: [{ ...credential, action: 'token_revoke' }],
    team_deleted: [{ ...credential, action: 'team_delete' }],
    connection_revoked: [{ ...credential, action: 'connection_revoke' }],
    session_revoked: [
      { ...credential, action: 'session_revoke' },
      { ...user, action: { in: ['session_revoke_others', 'password_change', 'password_reset'] } },
    ],
    user_disabled: [{ ...user, outcome: 'disabled' }],
    jwt_retired_key: [{ targetId: secretRef ?? '', action: 'signing_key_retire' }],
  };
  return byReason[reason as RefusalReason] ?? [];
}

/** For the credential's owner or an admin. A request that proved to be nobody's is an admin's alone. */
export async function explainRefusal(principal: Principal, requestId: string): Promise<ExplainedRefusal> {
  const userId = reachableOwner(principal);
  await flushRefusals();
  const row = isUuid(requestId) ? await db().refusal.findFirst({ where: { requestId, userId } }) : null;
  if (!row)
    throw new Problem(
      'NOT_FOUND',
      'No refusal of yours has that request id. If the credential was not recognised at all, only an admin can look it up.',
    );
  for (const where of suspects(row)) {
    const event = await db().auditEvent.findFirst({
      where: { ...where, at: { lte: row.at } },
      orderBy: { seq: 'desc' },
    });
    if (event) return { ...present(row), caused_by: presentAudit(event) };
  }
  return { ...present(row), caused_by: null };
}

export async function listRefusals(
  principal: Principal,
  { limit, cursor }: PageQuery,
): Promise<Page<RefusalRecord>> {
  // An OAuth client's first call has no credential, by design, and would bury the rest.
  const where = {
    userId: reachableOwner(principal),
    seq: { lt: numberCursor(cursor) },
    reason: { not: 'missing_credential' },
  };
  await flushRefusals();
  return readPage(
    limit,
    (take) => db().refusal.findMany({ where, orderBy: { seq: 'desc' }, take }),
    (row) => String(row.seq),
    present,
  );
}
