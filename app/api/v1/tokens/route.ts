import { route } from '@/lib/server/http/route';
import { pageOf } from '@/lib/platform/schemas/paging';
import { createToken } from '@/lib/accounts/tokens/create-token';
import { listTokens, tokenListQuery } from '@/lib/accounts/tokens/list-tokens';
import { createTokenInput, newTokenSchema, tokenSchema } from '@/lib/accounts/tokens/token-schemas';

export const GET = route({
  summary: 'List tokens',
  access: ['manage', 'admin'],
  query: tokenListQuery,
  response: pageOf(tokenSchema),
  handle: ({ principal, query }) => listTokens(principal, query),
});

export const POST = route({
  summary: 'Generate a token',
  access: 'manage',
  body: createTokenInput,
  response: newTokenSchema,
  statuses: [201],
  handle: ({ principal, body }) => createToken(principal, body),
});
