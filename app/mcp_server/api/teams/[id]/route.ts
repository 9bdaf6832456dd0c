import { route } from '@/lib/server/http/route';
import { getTeam } from '@/lib/accounts/teams/list-teams';
import { teamSchema, updateTeamInput } from '@/lib/accounts/teams/team-schemas';
import { deleteTeam, updateTeam } from '@/lib/accounts/teams/update-team';

export const GET = route({
  summary: 'Read a team',
  access: ['manage', 'admin'],
  response: teamSchema,
  async handle({ principal, param, reply }) {
    const team = await getTeam(principal, param('id'));
    return reply(200, team, { etag: team.etag });
  },
});

export const PATCH = route({
  summary: 'Rename or pause a team, or let it write',
  access: ['manage', 'admin'],
  body: updateTeamInput,
  response: teamSchema,
  async handle({ principal, param, body, reply }) {
    const team = await updateTeam(principal, param('id'), body);
    return reply(200, team, { etag: team.etag });
  },
});

export const DELETE = route({
  summary: 'Delete a team, which ends its JWT',
  access: ['manage', 'admin'],
  handle: ({ principal, param }) => deleteTeam(principal, param('id')),
});
