import type { z } from 'zod';
import { about, formerName, recordAudit } from '@/lib/access/audit/record-audit';
import { handOut } from '@/lib/access/delegation/hand-out';
import { requireTokenTerms } from '@/lib/access/delegation/rules';
import type { Principal } from '@/lib/access/rights/principal';
import { effectiveScopes } from '@/lib/access/rights/scopes';
import { databaseTime, type Transaction } from '@/lib/platform/db/transaction';
import { invalidField } from '@/lib/platform/errors/problem';
import { requireConnectable, requireLockedToken, requireManageUnlimited, stillAwaiting } from './token-rules';
import { loadToken, presentToken, type Token, type updateTokenInput } from './token-schemas';

/** A later expiry is for the current secret. It lengthens no earlier one, and brings back nothing that ended with the token. */
export async function keepEnded(tx: Transaction, tokenId: string, expiresAt: Date): Promise<void> {
  await tx.tokenSecret.updateMany({
    where: { tokenId, validUntil: { gt: expiresAt } },
    data: { validUntil: expiresAt },
  });
  await tx.invitation.updateMany({
    where: { issuerTokenId: tokenId, expiresAt: { gt: expiresAt } },
    data: { expiresAt },
  });
  if (expiresAt > (await databaseTime(tx))) return;
  const ended = { expiresAt: { gt: expiresAt } };
  await tx.session.updateMany({ where: { tokenSecret: { tokenId }, ...ended }, data: { expiresAt } });
  await tx.childToken.updateMany({
    where: { rootKind: 'token', rootId: tokenId, ...ended },
    data: { expiresAt },
  });
}

export function updateToken(
  principal: Principal,
  id: string,
  input: z.infer<typeof updateTokenInput>,
): Promise<Token> {
  return handOut(principal, async (tx, giver) => {
    const token = await requireLockedToken(tx, giver, id);
    const asked = {
      scopes: input.scopes && effectiveScopes(input.scopes, 'admin'),
      expiresAt: input.expires_at == null ? input.expires_at : new Date(input.expires_at),
      allowedNetworks: input.allowed_networks,
    };
    // A new name gives nothing away, so it does not bring the token under the caller's expiry.
    const onlyRenamed = Object.keys(input).every((field) => field === 'name');
    const terms = requireTokenTerms(giver, await databaseTime(tx), asked, token);
    if (onlyRenamed) terms.expiresAt = token.expiresAt;
    if (token.seenBy && terms.scopes.some((scope) => scope === 'manage' || scope === 'admin'))
      throw invalidField(
        'scopes',
        'An admin issued this token and has seen its secret. Rotate it with no overlap before you give it this scope.',
        'CONFLICT',
      );
    const allowedLibraries = input.allowed_libraries && [...new Set(input.allowed_libraries)];
    const allowedTools = input.allowed_tools && [...new Set(input.allowed_tools)];
    requireManageUnlimited({
      scopes: terms.scopes,
      allowedLibraries: allowedLibraries ?? token.allowedLibraries,
      allowedTools: allowedTools ?? token.allowedTools,
    });
    // A library that the token already lists may stay listed after the user has lost it.
    await requireConnectable(
      token.userId,
      allowedLibraries?.filter((uid) => !token.allowedLibraries.includes(uid)) ?? [],
    );

    if (token.expiresAt) await keepEnded(tx, id, token.expiresAt);
    // Otherwise giving the scope back would bring its invitations back too.
    if (![token, terms].every(({ scopes }) => scopes.includes('admin')))
      await tx.invitation.deleteMany({ where: { issuerTokenId: id } });
    const row = await tx.token.update({
      where: { id },
      data: {
        name: input.name,
        ...terms,
        allowedLibraries,
        awaitingLibraries: stillAwaiting(token.awaitingLibraries, allowedLibraries),
        allLibraries: input.all_libraries,
        allowedTools,
      },
    });
    await recordAudit(tx, principal, {
      action: 'token_update',
      outcome: 'updated',
      ...about(row, {
        ...input,
        ...formerName(token, row),
        ...(Number(row.expiresAt) !== Number(token.expiresAt) && { expires_at: row.expiresAt }),
      }),
    });
    return presentToken(await loadToken(tx, id));
  });
}
