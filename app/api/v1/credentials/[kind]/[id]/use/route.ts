import { route } from '@/lib/server/http/route';
import { getUse, useSchema } from '@/lib/oversight/usage/credential-use';

export const GET = route({
  summary: 'Show what a token, team or oauth connection did, and what it has not used',
  access: ['manage', 'admin'],
  response: useSchema,
  handle: ({ principal, param }) => getUse(principal, param('kind'), param('id')),
});
