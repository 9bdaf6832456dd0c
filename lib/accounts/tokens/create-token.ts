import type { z } from 'zod';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import { effectiveScopes, type Scope } from '@/lib/access/rights/scopes';
import { recordAudit } from '@/lib/access/audit/record-audit';
import { generateSecret, hashSecret } from '@/lib/access/credentials/secrets';
import { transact } from '@/lib/platform/db/transaction';
import { requireConnectable, requireEveryScope } from './token-rules';
import { presentToken, WITH_TOKEN_DETAILS, type createTokenInput, type NewToken } from './token-schemas';

type Input = z.infer<typeof createTokenInput>;

/** A token that names libraries or tools is for an MCP client, which must not be able to manage the account. */
function defaultScopes(input: Input): Scope[] {
  const restricted = input.allowed_libraries?.length || input.all_libraries || input.allowed_tools?.length;
  return restricted ? ['read'] : ['read', 'write', 'manage'];
}

export async function createToken(principal: Principal, input: Input): Promise<NewToken> {
  requireScope(principal, 'manage');
  const scopes = effectiveScopes(input.scopes ?? defaultScopes(input), 'admin');
  requireEveryScope(principal, scopes);
  const allowedLibraries = [...new Set(input.allowed_libraries)];
  await requireConnectable(principal.user.id, allowedLibraries);

  const secret = generateSecret('mnt_');
  const hash = hashSecret(secret);
  return transact(async (tx) => {
    const row = await tx.token.create({
      data: {
        userId: principal.user.id,
        name: input.name,
        hash,
        scopes,
        allowedLibraries,
        allLibraries: input.all_libraries ?? false,
        allowedTools: [...new Set(input.allowed_tools)],
        expiresAt: input.expires_at && new Date(input.expires_at),
        secrets: { create: { hash } },
      },
      include: WITH_TOKEN_DETAILS,
    });
    const token = presentToken(row);
    await recordAudit(tx, principal, {
      action: 'token_create',
      outcome: 'created',
      targetId: row.id,
      ownerId: row.userId,
      details: { ...input, scopes, masked: token.masked },
    });
    return { ...token, token: secret };
  });
}
