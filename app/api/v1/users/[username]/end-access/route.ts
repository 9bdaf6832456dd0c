import { endAccess, endedAccessSchema } from '@/lib/accounts/revocation/end-access';
import { route } from '@/lib/server/http/route';

export const POST = route({
  summary:
    'End every token, session, connection and team JWT of a user, as an admin or as that user signed in',
  access: ['manage', 'admin'],
  response: endedAccessSchema,
  handle: ({ principal, param }) => endAccess(principal, param('username')),
});
