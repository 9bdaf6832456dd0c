import { ownersQuery } from '@/lib/access/rights/ownership';
import { attentionSchema, getAttention } from '@/lib/oversight/usage/attention';
import { route } from '@/lib/server/http/route';

export const GET = route({
  summary: 'List the credentials, libraries and jobs that need attention',
  access: ['manage', 'admin'],
  query: ownersQuery,
  response: attentionSchema,
  handle: ({ principal, query }) => getAttention(principal, query.all),
});
