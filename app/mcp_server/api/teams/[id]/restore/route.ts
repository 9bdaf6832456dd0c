import { route } from '@/lib/server/http/route';
import { restoreTeam } from '@/lib/accounts/teams/rotate-team';
import { jwtSchema } from '@/lib/accounts/teams/team-schemas';

export const POST = route({
  summary: 'Restore a deleted team, with a new JWT',
  access: ['manage', 'admin'],
  response: jwtSchema,
  handle: ({ principal, param }) => restoreTeam(principal, param('id')),
});
