import { descendantsSchema, listDescendants } from '@/lib/accounts/revocation/descendants';
import { route } from '@/lib/server/http/route';

export const GET = route({
  summary: 'List the tokens and team JWTs that a token has handed out',
  access: ['manage', 'admin'],
  response: descendantsSchema,
  handle: ({ principal, param }) => listDescendants(principal, param('id')),
});
