import { z } from 'zod';
import { withStates, type State } from '@/lib/access/state/status';
import { libraryList, toolList } from '@/lib/accounts/tokens/token-schemas';
import type { Transaction } from '@/lib/platform/db/transaction';
import type { Prisma } from '@/lib/platform/generated/client';
import { isoOrNull, text, timestamp } from '@/lib/platform/schemas/fields';
import { causeOf, statusReason } from '@/lib/access/credentials/credential-lists';
import { OAUTH_SCOPES } from './metadata';

const grantFields = {
  scopes: z.array(z.enum(OAUTH_SCOPES)).min(1, 'Name at least one scope.').max(10),
  allowed_libraries: libraryList,
  all_libraries: z.boolean(),
  allowed_tools: toolList,
};

export const updateConnectionInput = z.strictObject(grantFields).partial();
export const decisionInput = updateConnectionInput.extend({ approve: z.boolean() });
export const deviceDecisionInput = decisionInput.extend({ user_code: text(40) });
export type Decision = z.infer<typeof decisionInput>;

export const connectionStatus = z.enum(['active', 'revoked', 'owner_disabled', 'paused']);

export const connectionSchema = z.object({
  id: z.string(),
  name: z.string().describe('What the client calls itself. Nobody has checked it.'),
  username: z.string(),
  client_id: z.string(),
  return_host: z.string().nullable(),
  status: z.enum(['active', 'revoked']),
  effective_status: connectionStatus.describe('What a request with it meets now. Only `active` works.'),
  status_reason: statusReason,
  scopes: z.array(z.string()),
  allowed_libraries: z.array(z.string()),
  all_libraries: z.boolean(),
  allowed_tools: z.array(z.string()),
  created_at: timestamp,
  last_used_at: timestamp.nullable(),
  client_name: z.string().nullable(),
});
export type Connection = z.infer<typeof connectionSchema>;

export type ConnectionRow = Prisma.ConnectionGetPayload<{
  include: { user: { select: { username: true } } };
}> &
  State;

export async function loadConnections(
  tx: Transaction,
  where: Prisma.ConnectionWhereInput,
): Promise<ConnectionRow[]> {
  const include = { user: { select: { username: true } } };
  return withStates(tx, 'connection', await tx.connection.findMany({ where, include }));
}

export function presentConnection(row: ConnectionRow): Connection {
  const status = connectionStatus.parse(row.status);
  return {
    id: row.id,
    name: row.name,
    username: row.user.username,
    client_id: row.clientId,
    return_host: row.returnHost,
    status: status === 'revoked' ? status : 'active',
    effective_status: status,
    status_reason: causeOf(row.refusal),
    scopes: row.scopes,
    allowed_libraries: row.allowedLibraries,
    all_libraries: row.allLibraries,
    allowed_tools: row.allowedTools,
    created_at: row.createdAt.toISOString(),
    last_used_at: isoOrNull(row.lastUsedAt),
    client_name: row.lastClientName,
  };
}
