import type { ClientInfo, Principal } from '@/lib/access/rights/principal';
import { db } from '@/lib/platform/db/transaction';
import { CREDENTIAL_TABLES } from './last-used';

/** For a rotation: whoever is given the new secret introduces itself afresh. */
export const NO_REMEMBERED_CLIENT = { clientName: null, clientVersion: null, clientShared: false };

/**
 * For a client that names itself once, in `initialize`. It is written at once, as the next call may be a write on another instance.
 * When a second name, or no name, is given with the same credential, nothing tells whose a later call is, so none is remembered.
 */
export async function rememberClient(
  { credential, rememberedClient, bounds }: Principal,
  client: ClientInfo | null,
): Promise<void> {
  const table = CREDENTIAL_TABLES[credential.kind];
  const known =
    client !== null && client.name === rememberedClient?.name && client.version === rememberedClient.version;
  if (!table || known || (bounds.superseded && credential.kind !== 'child')) return;
  await db().$executeRawUnsafe(
    `UPDATE ${table} SET client_shared = client_shared OR $2::text IS NULL OR coalesce(client_name <> $2, false),
      client_name = $2, client_version = $3, last_client_name = coalesce($2, last_client_name) WHERE id = $1`,
    credential.id,
    client?.name,
    client?.version,
  );
}
