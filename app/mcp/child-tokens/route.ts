import { createChildInput, newChildSchema } from '@/lib/accounts/children/child-schemas';
import { createChild } from '@/lib/accounts/children/create-child';
import { route } from '@/lib/server/http/route';

export const POST = route({
  summary: 'Hand a sub-agent a short-lived token with less than the caller has',
  access: 'mcp',
  body: createChildInput,
  response: newChildSchema,
  statuses: [201],
  handle: ({ principal, body }) => createChild(principal, body),
});
