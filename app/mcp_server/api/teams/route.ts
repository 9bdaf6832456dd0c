import { z } from 'zod';
import { route } from '@/lib/server/http/route';
import { createTeam } from '@/lib/accounts/teams/create-team';
import { listOwnTeams } from '@/lib/accounts/teams/list-teams';
import { createdTeamSchema, createTeamInput, teamSchema } from '@/lib/accounts/teams/team-schemas';

export const GET = route({
  summary: "List the caller's teams",
  access: 'manage',
  response: z.array(teamSchema),
  handle: ({ principal }) => listOwnTeams(principal),
});

export const POST = route({
  summary: 'Register a team',
  access: 'manage',
  body: createTeamInput,
  response: createdTeamSchema,
  statuses: [201, 200],
  async handle({ principal, body, reply }) {
    const team = await createTeam(principal, body);
    return reply(team.jwt ? 201 : 200, team, { etag: team.etag });
  },
});
