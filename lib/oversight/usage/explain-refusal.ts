import { z } from 'zod';
import type { AuditAction, AuditOutcome } from '@/lib/access/audit/actions';
import { ownedBy, requireOwnersInReach } from '@/lib/access/rights/ownership';
import type { Principal } from '@/lib/access/rights/principal';
import {
  auditEventSchema,
  presentAudit,
  type AuditRecord,
  type AuditRow,
} from '@/lib/oversight/audit/list-audit';
import { db } from '@/lib/platform/db/transaction';
import { Problem } from '@/lib/platform/errors/problem';
import { REFUSALS, type RefusalReason } from '@/lib/platform/errors/refusal';
import type { Prisma } from '@/lib/platform/generated/client';
import { isUuid, timestamp } from '@/lib/platform/schemas/fields';
import { numberCursor, readList, type NumberedPageQuery, type Page } from '@/lib/platform/schemas/paging';
import { explainFailure } from './failure-causes';
import { RETENTION_DAYS } from './record-calls';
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
  refused: z
    .boolean()
    .describe("False for an error that was not about access. Its `reason` is then the error's code."),
  username: z.string().nullable().describe('Whose credential it was.'),
  caused_by: auditEventSchema.nullable().describe('The change that led to it: when, and by whom.'),
});

export type RefusalRecord = z.infer<typeof refusalSchema>;
export type ExplainedRefusal = z.infer<typeof explainedRefusalSchema>;

function present(
  row: Omit<RefusalRow, 'secretRef'>,
  { cause, remedy }: { cause: string; remedy: string } = REFUSALS[row.reason as RefusalReason],
): RefusalRecord {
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

/** Describes an audit row that could be behind a refusal. */
interface Suspect {
  targetId: string | null;
  actions?: AuditAction[];
  outcome?: AuditOutcome;
  /** The secret that the change ended. */
  replaced?: string;
}

/** The likeliest first. */
function suspects({ reason, credentialId, userId, secretRef }: RefusalRow): Suspect[] {
  const replaced = { targetId: credentialId, replaced: secretRef ?? '' };
  const accessEnded: Suspect = { targetId: userId, actions: ['user_end_access'] };
  const disabled: Suspect = { targetId: userId, outcome: 'disabled' };
  const restored: Suspect = { targetId: 'server', actions: ['restore_end_access'] };
  const byReason: Partial<Record<RefusalReason, Suspect[]>> = {
    jwt_rotated: [replaced],
    jwt_ended: [replaced, restored],
    jwt_overdue: [replaced],
    child_revoked: [{ targetId: credentialId, actions: ['child_revoke'] }],
    token_rotated: [replaced],
    token_revoked: [{ targetId: credentialId, actions: ['token_revoke'] }, accessEnded, disabled, restored],
    team_deleted: [{ targetId: credentialId, actions: ['team_delete'] }],
    connection_revoked: [
      { targetId: credentialId, actions: ['connection_revoke'] },
      accessEnded,
      disabled,
      restored,
    ],
    session_revoked: [
      { targetId: credentialId, actions: ['session_revoke'] },
      {
        targetId: userId,
        actions: [
          'session_revoke_others',
          'password_change',
          'password_reset',
          'user_end_access',
          'passkey_add',
          'passkey_remove',
          'totp_add',
          'totp_remove',
          'second_factor_reset',
        ],
      },
      disabled,
      restored,
    ],
    user_disabled: [disabled],
    jwt_retired_key: [{ targetId: secretRef, actions: ['signing_key_retire'] }],
  };
  return byReason[reason as RefusalReason] ?? [];
}

async function findCause(refusal: RefusalRow): Promise<AuditRecord | null> {
  for (const { targetId, actions = null, outcome = null, replaced = null } of suspects(refusal)) {
    const [row] = await db().$queryRaw<AuditRow[]>`
      SELECT * FROM audit_event
      WHERE target_id = ${targetId} AND at <= ${refusal.at}
        AND (${actions}::text[] IS NULL OR action = ANY (${actions}::text[]))
        AND (${outcome}::text IS NULL OR outcome = ${outcome})
        AND (${replaced}::text IS NULL OR details::json ->> 'replaced' = ${replaced})
      ORDER BY seq DESC LIMIT 1`;
    if (row) return presentAudit(row);
  }
  return null;
}

async function usernameOf({ userId: id }: { userId: string | null }): Promise<string | null> {
  return (id && (await db().user.findUnique({ where: { id } }))?.username) || null;
}

/** For the credential's owner or an admin. A request that proved to be nobody's is an admin's alone. */
export async function explainRefusal(principal: Principal, requestId: string): Promise<ExplainedRefusal> {
  const owners = requireOwnersInReach(principal);
  const owned = ownedBy('userId', owners);
  await flushRefusals();
  const where = { requestId, ...owned };
  const refusal = isUuid(requestId) && (await db().refusal.findFirst({ where }));
  if (refusal)
    return {
      ...present(refusal),
      refused: true,
      username: await usernameOf(refusal),
      caused_by: await findCause(refusal),
    };
  const failure = isUuid(requestId) && (await db().failedRequest.findFirst({ where }));
  if (failure)
    return {
      ...present(failure, explainFailure(failure.reason)),
      refused: false,
      username: await usernameOf(failure),
      caused_by: null,
    };
  const kept = `A request that succeeded is not recorded, and errors are kept for at most ${RETENTION_DAYS} days.`;
  throw new Problem(
    'NOT_FOUND',
    owners === 'everyone'
      ? `No error is on record under that request id. ${kept}`
      : `No error of yours is on record under that request id. ${kept} If the credential or the route was not recognised at all, only an admin can look it up.`,
  );
}

export async function listRefusals(
  principal: Principal,
  query: NumberedPageQuery,
): Promise<Page<RefusalRecord>> {
  // An OAuth client's first call has no credential, by design, and would bury the rest.
  const where = {
    ...ownedBy('userId', requireOwnersInReach(principal)),
    reason: { not: 'missing_credential' },
  };
  await flushRefusals();
  return readList(query, {
    fetch: ({ after, ...window }) =>
      db().refusal.findMany({
        where: { ...where, seq: { lt: numberCursor(after) } },
        orderBy: { seq: 'desc' },
        ...window,
      }),
    count: () => db().refusal.count({ where }),
    cursorOf: (row) => String(row.seq),
    present: (row) => present(row),
  });
}
