import { route } from '@/lib/server/http/route';
import { getToken } from '@/lib/accounts/tokens/list-tokens';
import { revokeToken } from '@/lib/accounts/tokens/revoke-token';
import { tokenSchema, updateTokenInput } from '@/lib/accounts/tokens/token-schemas';
import { updateToken } from '@/lib/accounts/tokens/update-token';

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
  summary: 'Revoke a token',
  access: ['manage', 'admin'],
  handle: ({ principal, param }) => revokeToken(principal, param('id')),
});
