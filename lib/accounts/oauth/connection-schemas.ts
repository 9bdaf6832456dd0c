import { z } from 'zod';
import { credentialSchema, presentCredential } from '@/lib/access/state/credential-view';
import { withStates, type State } from '@/lib/access/state/status';
import { libraryList, toolList } from '@/lib/accounts/tokens/token-schemas';
import type { Transaction } from '@/lib/platform/db/transaction';
import type { Prisma } from '@/lib/platform/generated/client';
import { text } from '@/lib/platform/schemas/fields';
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

export const connectionSchema = credentialSchema.extend({
  name: z.string().describe('What the client calls itself. Nobody has checked it.'),
  username: z.string(),
  client_id: z.string(),
  return_host: z.string().nullable(),
  status: z.enum(['active', 'revoked']),
  effective_status: connectionStatus.describe('What a request with it meets now. Only `active` works.'),
  scopes: z.array(z.string()),
  allowed_libraries: z.array(z.string()),
  all_libraries: z.boolean(),
  allowed_tools: z.array(z.string()),
});
export type Connection = z.infer<typeof connectionSchema>;

const include = { user: { select: { username: true } } };

export type ConnectionRow = Prisma.ConnectionGetPayload<{ include: typeof include }> & State;

export async function loadConnections(
  tx: Transaction,
  where: Prisma.ConnectionWhereInput,
): Promise<ConnectionRow[]> {
  return withStates(tx, 'connection', await tx.connection.findMany({ where, include }));
}

export function presentConnection(row: ConnectionRow): Connection {
  const status = connectionStatus.parse(row.status);
  return {
    ...presentCredential(row),
    username: row.user.username,
    client_id: row.clientId,
    return_host: row.returnHost,
    status: status === 'revoked' ? status : 'active',
    effective_status: status,
    scopes: row.scopes,
    allowed_libraries: row.allowedLibraries,
    all_libraries: row.allLibraries,
    allowed_tools: row.allowedTools,
  };
}
