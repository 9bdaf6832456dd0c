import { revokedSchema, revokeToken } from '@/lib/accounts/revocation/revoke-token';
import { getToken } from '@/lib/accounts/tokens/list-tokens';
import { revokeTokenQuery, tokenSchema, updateTokenInput } from '@/lib/accounts/tokens/token-schemas';
import { updateToken } from '@/lib/accounts/tokens/update-token';
import { route } from '@/lib/server/http/route';

export const GET = route({
  summary: 'Read a token',
  access: ['manage', 'admin'],
  response: tokenSchema,
  handle: ({ principal, param }) => getToken(principal, param('id')),
});

export const PATCH = route({
  summary: 'Edit a token',
  access: 'manage',
  body: updateTokenInput,
  response: tokenSchema,
  handle: ({ principal, param, body }) => updateToken(principal, param('id'), body),
});

export const DELETE = route({
  summary: 'Revoke a token, and the tokens that it made',
  access: ['manage', 'admin'],
  query: revokeTokenQuery,
  response: revokedSchema,
  handle: ({ principal, param, query }) => revokeToken(principal, param('id'), query.descendants),
});
