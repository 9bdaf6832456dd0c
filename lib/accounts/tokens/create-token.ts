import type { z } from 'zod';
import { recordAudit } from '@/lib/access/audit/record-audit';
import { generateSecret, hashSecret } from '@/lib/access/credentials/secrets';
import { handOut, lockCredentialsOf, type Giver } from '@/lib/access/delegation/hand-out';
import { issuerColumns } from '@/lib/access/delegation/issuer';
import { requireMayIssueForOther, requireTokenTerms } from '@/lib/access/delegation/rules';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import { effectiveScopes, type Scope } from '@/lib/access/rights/scopes';
import { requireUser } from '@/lib/access/users/find-user';
import { databaseTime, type Transaction } from '@/lib/platform/db/transaction';
import { Problem } from '@/lib/platform/errors/problem';
import { requireConnectable, requireManageUnlimited } from './token-rules';
import { loadToken, presentToken, type createTokenInput, type NewToken } from './token-schemas';

type Input = z.infer<typeof createTokenInput>;

async function requireOtherHolder(
  tx: Transaction,
  giver: Giver,
  name: string,
  scopes: Scope[],
): Promise<string> {
  requireMayIssueForOther(giver, scopes);
  const user = await requireUser(tx, name);
  if (!user.active) throw new Problem('CONFLICT', 'This user is disabled. Enable them first.');
  await lockCredentialsOf(tx, user.id);
  return user.id;
}

/** With `forUser`, a signed-in admin issues it to someone else, from the libraries that that user may connect. */
export async function createToken(principal: Principal, input: Input, forUser?: string): Promise<NewToken> {
  const scopes = effectiveScopes(input.scopes ?? ['read'], 'admin');
  const allowedLibraries = [...new Set(input.allowed_libraries)];
  const allowedTools = [...new Set(input.allowed_tools)];
  const secret = generateSecret('mnt_');
  const hash = hashSecret(secret);
  return handOut(principal, async (tx, giver) => {
    requireScope(giver, 'manage');
    const userId = forUser ? await requireOtherHolder(tx, giver, forUser, scopes) : giver.user.id;
    requireManageUnlimited({ scopes, allowedLibraries, allowedTools });
    const terms = requireTokenTerms(giver, await databaseTime(tx), {
      scopes,
      expiresAt: input.expires_at ? new Date(input.expires_at) : undefined,
      allowedNetworks: input.allowed_networks ?? undefined,
    });
    await requireConnectable(userId, allowedLibraries, forUser && 'this user');
    const row = await tx.token.create({
      data: {
        userId,
        name: input.name,
        hash,
        ...terms,
        ...issuerColumns(giver),
        seenBy: userId === giver.user.id ? null : giver.user.id,
        allowedLibraries,
        allLibraries: input.all_libraries ?? false,
        allowedTools,

        secrets: { create: { hash } },
      },
    });
    const token = presentToken(await loadToken(tx, row.id));
    await recordAudit(tx, principal, {
      action: 'token_create',
      outcome: 'created',
      targetId: row.id,
      ownerId: row.userId,
      details: {
        ...input,
        scopes: token.scopes,
        expires_at: token.expires_at,
        allowed_networks: token.allowed_networks,
        masked: token.masked,
      },
    });
    return { ...token, token: secret };
  });
}
