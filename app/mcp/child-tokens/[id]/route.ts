import { revokeChild } from '@/lib/accounts/children/revoke-child';
import { route } from '@/lib/server/http/route';

export const DELETE = route({
  summary: 'Revoke a child token and those below it, as its ancestor or its user',
  access: 'mcp',
  handle: ({ principal, param }) => revokeChild(principal, param('id')),
});
