import { z } from 'zod';
import { maskToken } from '@/lib/access/credentials/secrets';
import { issuerSchema, presentIssuer } from '@/lib/access/delegation/issuer';
import { SCOPES } from '@/lib/access/rights/scopes';
import { TOOL_NAMES } from '@/lib/access/rights/tools';
import { credentialSchema, presentCredential } from '@/lib/access/state/credential-view';
import { withStates, type State } from '@/lib/access/state/status';
import { LIMITS } from '@/lib/platform/config/limits';
import { isNetwork } from '@/lib/platform/config/network';
import { onlyRow } from '@/lib/platform/db/statements';
import type { Transaction } from '@/lib/platform/db/transaction';
import type { Prisma } from '@/lib/platform/generated/client';
import { instant, isoOrNull, label, queryFlag, reference, timestamp } from '@/lib/platform/schemas/fields';

const name = label(LIMITS.tokenNameChars);
export const scopeList = z.array(z.enum(SCOPES)).min(1, 'Name at least one scope.').max(100);
export const libraryList = z.array(reference).max(10_000);
export const toolList = z
  .array(
    z.enum(TOOL_NAMES, {
      error: (issue) =>
        `${JSON.stringify(issue.input)?.slice(0, 60)} is not a tool. The tools are ${TOOL_NAMES.join(', ')}.`,
    }),
  )
  .max(100);
export const networkList = z
  .array(
    z
      .string()
      .trim()
      .refine(isNetwork, 'Use an IP address or a CIDR range, such as 203.0.113.7 or 10.0.0.0/8.'),
  )
  .max(LIMITS.allowedNetworks, `Name at most ${LIMITS.allowedNetworks} networks.`)
  .describe('The addresses or CIDR ranges that it works from. Empty means any.');
export const createTokenInput = z.strictObject({
  name,
  scopes: scopeList.nullish().describe('`read`, unless given.'),
  allowed_libraries: libraryList.nullish(),
  all_libraries: z.boolean().nullish(),
  allowed_tools: toolList.nullish(),
  allowed_networks: networkList.nullish(),
  expires_at: instant.nullish(),
});

export const updateTokenInput = z
  .strictObject({
    name,
    scopes: scopeList,
    allowed_libraries: libraryList,
    all_libraries: z.boolean(),
    allowed_tools: toolList,
    allowed_networks: networkList,
    expires_at: instant.nullable(),
  })
  .partial();

export const overlapSeconds = z
  .int()
  .min(0)
  .max(LIMITS.overlapSeconds, 'The overlap is at most 7 days (604800 seconds).')
  .nullish();
export const rotateTokenInput = z.strictObject({ overlap_seconds: overlapSeconds });

export const revokeTokenQuery = z.object({
  descendants: queryFlag
    .optional()
    .describe(
      'The tokens that it made or rotated, and theirs, end unless this is `false`. The team JWTs that any of them issued end only if it is `true`.',
    ),
});

export const shortenTokenInput = z.strictObject({ expires_at: instant });

export const tokenStatus = z.enum(['active', 'expired', 'revoked', 'owner_disabled', 'paused']);

export const tokenSchema = credentialSchema.extend({
  username: z.string(),
  masked: z.string(),
  status: z.enum(['active', 'expired', 'revoked']).describe("The token's own state, whatever its user's."),
  effective_status: tokenStatus.describe('What a request with it meets now. Only `active` works.'),
  scopes: z.array(z.string()),
  allowed_libraries: z.array(z.string()),
  all_libraries: z.boolean(),
  allowed_tools: z.array(z.string()),
  allowed_networks: z.array(z.string()),
  issued_by: issuerSchema.describe('The credential that made it.'),
  expires_at: timestamp.nullable(),
  revoked_at: timestamp.nullable(),
  previous_valid_until: timestamp
    .nullable()
    .describe('Until when the secret before the last rotation still works.'),
  previous_used_at: timestamp.nullable().describe('When that secret was last used.'),
});
export const newTokenSchema = tokenSchema.extend({
  token: z.string().describe('The secret. It is shown this once.'),
});

export type Token = z.infer<typeof tokenSchema>;
export type NewToken = z.infer<typeof newTokenSchema>;

export type TokenRow = Prisma.TokenGetPayload<{ include: { user: { select: { username: true } } } }> & State;

/** In the order of their ids. */
export async function loadTokens(tx: Transaction, where: Prisma.TokenWhereInput): Promise<TokenRow[]> {
  const include = { user: { select: { username: true } } };
  return withStates(tx, 'token', await tx.token.findMany({ where, include, orderBy: { id: 'asc' } }));
}

export const loadToken = async (tx: Transaction, id: string): Promise<TokenRow> =>
  onlyRow(await loadTokens(tx, { id }));

export function presentToken(row: TokenRow): Token {
  const status = tokenStatus.parse(row.status);
  return {
    ...presentCredential(row),
    username: row.user.username,
    masked: maskToken(row.hash),
    status: status === 'revoked' || status === 'expired' ? status : 'active',
    effective_status: status,
    scopes: row.scopes,
    allowed_libraries: row.allowedLibraries,
    all_libraries: row.allLibraries,
    allowed_tools: row.allowedTools,
    allowed_networks: row.allowedNetworks,
    issued_by: presentIssuer(row),
    expires_at: isoOrNull(row.expiresAt),
    revoked_at: isoOrNull(row.revokedAt),
    previous_valid_until: isoOrNull(row.overlapEnd),
    previous_used_at: row.overlapEnd && isoOrNull(row.previousUsedAt),
  };
}
