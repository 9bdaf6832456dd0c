import { z } from 'zod';
import { ownedBy, requireOwnersInReach, type Owners } from '@/lib/access/rights/ownership';
import type { Principal } from '@/lib/access/rights/principal';
import { db } from '@/lib/platform/db/transaction';
import { isProblem, notFound } from '@/lib/platform/errors/problem';
import type { RefusalReason } from '@/lib/platform/errors/refusal';
import { isUuid, uuid } from '@/lib/platform/schemas/fields';
import { connectionPrincipalById } from './verify-oauth';
import { teamPrincipalById } from './verify-team';
import { verifyToken } from './verify-token';

export const storedCredentialSchema = z.strictObject({ kind: z.enum(['token', 'team', 'oauth']), id: uuid });
export type StoredCredential = z.infer<typeof storedCredentialSchema>;

async function verifyStored({ kind, id }: StoredCredential, requestId: string): Promise<Principal> {
  switch (kind) {
    case 'token':
      return verifyToken((await db().token.findUniqueOrThrow({ where: { id } })).hash, requestId);
    case 'oauth':
      return connectionPrincipalById(id, requestId);
    case 'team':
      return teamPrincipalById(id, requestId);
  }
}

/** What a request with this credential would be given now, or why it would be refused. It runs the real verifiers. */
export async function storedPrincipal(
  credential: StoredCredential,
  requestId: string,
): Promise<Principal | RefusalReason> {
  try {
    return await verifyStored(credential, requestId);
  } catch (error) {
    if (isProblem(error) && error.options.refusal) return error.options.refusal.reason as RefusalReason;
    throw error;
  }
}

/** Passes if the credential belongs to one of the owners. */
export async function requireCredential({ kind, id }: StoredCredential, owners: Owners): Promise<void> {
  const counts = {
    token: () => db().token.count({ where: { id, ...ownedBy('userId', owners) } }),
    oauth: () => db().connection.count({ where: { id, ...ownedBy('userId', owners) } }),
    team: () => db().team.count({ where: { id, ...ownedBy('ownerId', owners) } }),
  };
  if (!isUuid(id) || (await counts[kind]()) === 0) throw notFound(kind === 'oauth' ? 'connection' : kind);
}

/** Authorises a question about a credential that is named in a URL. */
export async function requireCredentialInPath(
  principal: Principal,
  kind: string,
  id: string,
): Promise<StoredCredential> {
  const credential = storedCredentialSchema.safeParse({ kind, id }).data;
  if (!credential) throw notFound('credential');
  await requireCredential(credential, requireOwnersInReach(principal));
  return credential;
}
