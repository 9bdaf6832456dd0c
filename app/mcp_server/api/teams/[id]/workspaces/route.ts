import { z } from 'zod';
import { route } from '@/lib/server/http/route';
import { attachmentsSchema } from '@/lib/accounts/teams/team-schemas';
import { setTeamWorkspaces } from '@/lib/accounts/teams/update-team';

export const PUT = route({
  summary: "Replace a team's workspaces",
  access: ['manage', 'admin'],
  body: attachmentsSchema,
  response: z.object({ workspace_ids: z.array(z.string()) }),
  async handle({ request, principal, param, body, reply }) {
    const team = await setTeamWorkspaces(
      principal,
      param('id'),
      body.workspace_ids,
      request.headers.get('if-match'),
    );
    return reply(200, team, { etag: team.etag });
  },
});
