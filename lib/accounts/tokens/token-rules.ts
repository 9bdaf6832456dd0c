import type { Giver } from '@/lib/access/delegation/hand-out';
import { requireScope } from '@/lib/access/rights/principal';
import { mayConnect } from '@/lib/access/rights/resolve-libraries';
import { readStandings } from '@/lib/access/rights/standings';
import type { Transaction } from '@/lib/platform/db/transaction';
import { invalidField, notFound, Problem } from '@/lib/platform/errors/problem';
import { isUuid } from '@/lib/platform/schemas/fields';
import { loadToken, type TokenRow } from './token-schemas';

/** One answer for a library that is missing and one that is not the user's to connect. */
export async function requireConnectable(
  userId: string,
  uids: readonly string[],
  who = 'you',
): Promise<void> {
  if (uids.length === 0) return;
  const standings = await readStandings(userId, uids.filter(isUuid));
  const allowed = new Set(standings.filter(mayConnect).map(({ uid }) => uid));
  const place = uids.findIndex((uid) => !allowed.has(uid));
  if (place >= 0)
    throw invalidField(
      'allowed_libraries',
      `Entry ${place + 1} is not a library that ${who} may put in a token.`,
    );
}

/** Locks a token for editing or rotation. Not even an admin may do that to another user's. */
export async function requireLockedToken(tx: Transaction, principal: Giver, id: string): Promise<TokenRow> {
  requireScope(principal, 'manage');
  const locked =
    isUuid(id) &&
    (await tx.$executeRaw`SELECT FROM token WHERE id = ${id}::uuid AND user_id = ${principal.user.id}::uuid FOR NO KEY UPDATE`);
  if (!locked) throw notFound('token');
  const token = await loadToken(tx, id);

  if (token.revokedAt) throw new Problem('CONFLICT', 'This token is revoked. Generate a new one.');
  return token;
}

/** A library that is taken off the list and put back later has been chosen afresh, and no longer waits to be accepted. */
export function stillAwaiting(
  awaiting: readonly string[],
  listed: readonly string[] | undefined,
): string[] | undefined {
  return listed && awaiting.filter((uid) => listed.includes(uid));
}

/** With `manage` a token can make another for any of its user's libraries, so a list would limit nothing. */
export function requireManageUnlimited(
  token: Pick<TokenRow, 'scopes' | 'allowedLibraries' | 'allowedTools'>,
): void {
  if (!token.scopes.includes('manage') || token.allowedLibraries.length + token.allowedTools.length === 0)
    return;
  throw invalidField(
    'scopes',
    'A token that lists libraries or tools cannot have "manage", which would let it get round the list. To publish documents to those libraries, use "ingest".',
  );
}
