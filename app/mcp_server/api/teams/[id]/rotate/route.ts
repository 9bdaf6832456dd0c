import { route } from '@/lib/server/http/route';
import { rotateTeam } from '@/lib/accounts/teams/rotate-team';
import { jwtSchema, rotateTeamInput } from '@/lib/accounts/teams/team-schemas';

export const POST = route({
  summary: "Replace a team's JWT, registering the team if it is unknown",
  access: ['manage', 'admin'],
  body: rotateTeamInput,
  response: jwtSchema,
  handle: ({ principal, param, body }) => rotateTeam(principal, param('id'), body.overlap_seconds ?? 0),
});
