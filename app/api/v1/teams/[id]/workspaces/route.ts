import { route } from '@/lib/server/http/route';
import { attachableWorkspacesSchema, listAttachableWorkspaces } from '@/lib/accounts/teams/team-workspaces';

export const GET = route({
  summary: 'List the workspaces that a team could be attached to',
  access: ['manage', 'admin'],
  response: attachableWorkspacesSchema,
  handle: ({ principal, param }) => listAttachableWorkspaces(principal, param('id')),
});
