import { connectionSchema, updateConnectionInput } from '@/lib/accounts/oauth/connection-schemas';
import { getConnection, revokeConnection, updateConnection } from '@/lib/accounts/oauth/connections';
import { route } from '@/lib/server/http/route';

export const GET = route({
  summary: 'Read a connection',
  access: ['manage', 'admin'],
  response: connectionSchema,
  handle: ({ principal, param }) => getConnection(principal, param('id')),
});

export const PATCH = route({
  summary: 'Narrow a connection or, in person, widen it',
  access: 'manage',
  body: updateConnectionInput,
  response: connectionSchema,
  handle: ({ principal, param, body }) => updateConnection(principal, param('id'), body),
});

export const DELETE = route({
  summary: 'Revoke a connection',
  access: ['manage', 'admin'],
  handle: ({ principal, param }) => revokeConnection(principal, param('id')),
});
