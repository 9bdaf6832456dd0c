import { route } from '@/lib/server/http/route';
import { updateWorkspaceInput, workspaceSchema } from '@/lib/knowledge/libraries/workspace-schemas';
import { deleteWorkspace, getWorkspace, updateWorkspace } from '@/lib/knowledge/libraries/workspaces';

export const GET = route({
  summary: 'Read a workspace',
  access: 'manage',
  response: workspaceSchema,
  handle: ({ principal, param }) => getWorkspace(principal, param('id')),
});

export const PUT = route({
  summary: "Change a workspace's name or description",
  access: 'manage',
  body: updateWorkspaceInput,
  response: workspaceSchema,
  handle: ({ principal, param, body }) => updateWorkspace(principal, param('id'), body),
});

export const DELETE = route({
  summary: 'Delete a workspace and all its content',
  access: 'manage',
  handle: ({ principal, param }) => deleteWorkspace(principal, param('id')),
});
