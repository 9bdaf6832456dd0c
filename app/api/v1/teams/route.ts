import { route } from '@/lib/server/http/route';
import { pageOf } from '@/lib/platform/schemas/paging';
import { listTeams, teamListQuery } from '@/lib/accounts/teams/list-teams';
import { teamSchema } from '@/lib/accounts/teams/team-schemas';

export const GET = route({
  summary: 'List teams, a page at a time',
  access: ['manage', 'admin'],
  query: teamListQuery,
  response: pageOf(teamSchema),
  handle: ({ principal, query }) => listTeams(principal, query),
});
