import { childListSchema } from '@/lib/accounts/children/child-schemas';
import { listChildren } from '@/lib/accounts/children/live-children';
import { route } from '@/lib/server/http/route';

export const GET = route({
  summary: 'List the live child tokens under a token, team or oauth connection',
  access: ['manage', 'admin'],
  response: childListSchema,
  handle: ({ principal, param }) => listChildren(principal, param('kind'), param('id')),
});
