import { z } from 'zod';
import { route } from '@/lib/server/http/route';
import { createWorkspaceInput, workspaceSchema } from '@/lib/knowledge/libraries/workspace-schemas';
import { createWorkspace, listWorkspaces } from '@/lib/knowledge/libraries/workspaces';

export const GET = route({
  summary: "List the caller's workspaces",
  access: 'manage',
  response: z.array(workspaceSchema),
  handle: ({ principal }) => listWorkspaces(principal),
});

export const POST = route({
  summary: 'Create a workspace',
  access: 'manage',
  body: createWorkspaceInput,
  response: workspaceSchema,
  statuses: [201, 200],
  async handle({ principal, body, reply }) {
    const { workspace, created } = await createWorkspace(principal, body);
    return reply(created ? 201 : 200, workspace);
  },
});
