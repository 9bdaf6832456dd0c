import { route } from '@/lib/server/http/route';
import { getReach, reachSchema } from '@/lib/oversight/reach/credential-reach';

export const GET = route({
  summary: 'Show what a token, team or oauth connection reaches now, and why',
  access: ['manage', 'admin'],
  response: reachSchema,
  handle: ({ principal, param }) => getReach(principal, param('kind'), param('id')),
});
