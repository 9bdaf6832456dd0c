import type { z } from 'zod';
import type { AuditOutcome } from '@/lib/access/audit/actions';
import { about, recordAudit, type Actor } from '@/lib/access/audit/record-audit';
import { handOut } from '@/lib/access/delegation/hand-out';
import { requireMayWidenConnection } from '@/lib/access/delegation/rules';
import { ownedBy, requireOwnersInReach, type Owners } from '@/lib/access/rights/ownership';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import { effectiveScopes } from '@/lib/access/rights/scopes';
import { requireConnectable, stillAwaiting } from '@/lib/accounts/tokens/token-rules';
import { databaseTime, db, transact, type Transaction } from '@/lib/platform/db/transaction';
import { notFound, Problem } from '@/lib/platform/errors/problem';
import { isUuid } from '@/lib/platform/schemas/fields';
import {
  loadConnections,
  presentConnection,
  type Connection,
  type ConnectionRow,
  type updateConnectionInput,
} from './connection-schemas';

type Changes = z.infer<typeof updateConnectionInput>;

async function requireConnection(tx: Transaction, owners: Owners, id: string): Promise<ConnectionRow> {
  const [row] = isUuid(id) ? await loadConnections(tx, { id, ...ownedBy('userId', owners) }) : [];
  if (!row) throw notFound('connection');
  return row;
}

export async function getConnection(principal: Principal, id: string): Promise<Connection> {
  return presentConnection(await requireConnection(db(), requireOwnersInReach(principal), id));
}

function widens(
  before: Connection,
  { scopes, allowed_libraries: libraries, all_libraries: all, allowed_tools: tools }: Changes,
): boolean {
  const adds = (had: string[], has: string[] = []): boolean => has.some((each) => !had.includes(each));
  // An empty list of tools means any.
  const addsTools =
    tools !== undefined &&
    before.allowed_tools.length > 0 &&
    (tools.length === 0 || adds(before.allowed_tools, tools));
  return (
    adds(before.scopes, scopes) ||
    adds(before.allowed_libraries, libraries) ||
    (all === true && !before.all_libraries) ||
    addsTools
  );
}

export async function grantColumns(
  userId: string,
  changes: Changes,
  had: string[] = [],
): Promise<{
  scopes?: string[];
  allowedLibraries?: string[];
  allLibraries?: boolean;
  allowedTools?: string[];
}> {
  await requireConnectable(userId, changes.allowed_libraries?.filter((uid) => !had.includes(uid)) ?? []);
  return {
    scopes: changes.scopes && effectiveScopes(changes.scopes, 'user'),
    allowedLibraries: changes.allowed_libraries && [...new Set(changes.allowed_libraries)],
    allLibraries: changes.all_libraries,
    allowedTools: changes.allowed_tools && [...new Set(changes.allowed_tools)],
  };
}

/** Any `manage` credential may narrow a connection. Only a person may widen one, and not even an admin may edit another user's. */
export function updateConnection(principal: Principal, id: string, changes: Changes): Promise<Connection> {
  return handOut(principal, async (tx, giver) => {
    requireScope(giver, 'manage');
    const stored = await requireConnection(tx, { userId: giver.user.id }, id);
    const before = presentConnection(stored);
    if (before.status === 'revoked')
      throw new Problem('CONFLICT', 'This connection is revoked. Connect the client again.');
    if (widens(before, changes)) requireMayWidenConnection(giver);
    const row = await tx.connection.update({
      where: { id },
      data: {
        ...(await grantColumns(giver.user.id, changes, before.allowed_libraries)),
        awaitingLibraries: stillAwaiting(stored.awaitingLibraries, changes.allowed_libraries),
      },
    });
    await recordAudit(tx, principal, {
      action: 'connection_update',
      outcome: 'updated',
      ...about(row, changes),
    });
    return presentConnection({ ...stored, ...row });
  });
}

function endConnection(actor: Actor, id: string, outcome: AuditOutcome<'connection_revoke'>): Promise<void> {
  return transact(async (tx) => {
    const [row] = await tx.connection.updateManyAndReturn({
      where: { id, revokedAt: null },
      data: { revokedAt: await databaseTime(tx) },
    });
    if (row) await recordAudit(tx, actor, { action: 'connection_revoke', outcome, ...about(row) });
  });
}

export async function revokeConnection(principal: Principal, id: string): Promise<void> {
  await endConnection(principal, (await getConnection(principal, id)).id, 'revoked');
}

/** The client gave its token up, or used a code or refresh token twice, which means that someone else may have it. */
export async function revokeConnectionForClient(
  id: string,
  requestId: string,
  outcome: 'signed_out' | 'token_reused',
): Promise<void> {
  const { user } = await db().connection.findUniqueOrThrow({ where: { id }, include: { user: true } });
  await endConnection({ requestId, user, credential: { kind: 'oauth', id } }, id, outcome);
}
