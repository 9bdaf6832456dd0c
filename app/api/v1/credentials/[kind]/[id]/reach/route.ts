import { getReach, reachSchema } from '@/lib/oversight/usage/credential-reach';
import { route } from '@/lib/server/http/route';

export const GET = route({
  summary: 'Show what a token, team or oauth connection reaches now, and why',
  access: ['manage', 'admin'],
  response: reachSchema,
  handle: ({ principal, param }) => getReach(principal, param('kind'), param('id')),
});
