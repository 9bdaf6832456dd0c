import type { z } from 'zod';
import { recordAudit } from '@/lib/access/audit/record-audit';
import type { Principal } from '@/lib/access/rights/principal';
import { effectiveScopes } from '@/lib/access/rights/scopes';
import { transact } from '@/lib/platform/db/transaction';
import { requireConnectable, requireEveryScope, requireLockedToken } from './token-rules';
import { presentToken, WITH_TOKEN_DETAILS, type Token, type updateTokenInput } from './token-schemas';

export function updateToken(
  principal: Principal,
  id: string,
  input: z.infer<typeof updateTokenInput>,
): Promise<Token> {
  return transact(async (tx) => {
    const token = await requireLockedToken(tx, principal, id);
    const scopes = input.scopes && effectiveScopes(input.scopes, 'admin');
    requireEveryScope(principal, scopes ?? []);
    const allowedLibraries = input.allowed_libraries && [...new Set(input.allowed_libraries)];
    // A library that the token already lists may stay listed after the user has lost it.
    await requireConnectable(
      token.userId,
      allowedLibraries?.filter((uid) => !token.allowedLibraries.includes(uid)) ?? [],
    );

    if (input.expires_at !== undefined && token.expiresAt) {
      // A later expiry is for the current secret, and must not lengthen the life of the one before it.
      await tx.tokenSecret.updateMany({
        where: { tokenId: id, validUntil: { gt: token.expiresAt } },
        data: { validUntil: token.expiresAt },
      });
    }
    const row = await tx.token.update({
      where: { id },
      data: {
        name: input.name,
        scopes,
        allowedLibraries,
        allLibraries: input.all_libraries,
        allowedTools: input.allowed_tools && [...new Set(input.allowed_tools)],
        expiresAt: input.expires_at && new Date(input.expires_at),
      },
      include: WITH_TOKEN_DETAILS,
    });
    await recordAudit(tx, principal, {
      action: 'token_update',
      outcome: 'updated',
      targetId: row.id,
      ownerId: row.userId,
      details: { name: row.name, ...input },
    });
    return presentToken(row);
  });
}
