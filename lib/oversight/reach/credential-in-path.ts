import {
  requireCredential,
  storedCredentialSchema,
  type StoredCredential,
} from '@/lib/access/credentials/stored-principal';
import { requireOwnersInReach } from '@/lib/access/rights/ownership';
import type { Principal } from '@/lib/access/rights/principal';
import { notFound } from '@/lib/platform/errors/problem';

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
