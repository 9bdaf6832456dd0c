import { ownersQuery } from '@/lib/access/rights/ownership';
import { route } from '@/lib/server/http/route';
import { callsSchema, getCalls } from '@/lib/oversight/usage/credential-use';

export const GET = route({
  summary: "Count the calls of all the caller's credentials, or of everyone's, by day and tool",
  access: ['manage', 'admin'],
  query: ownersQuery,
  response: callsSchema,
  handle: ({ principal, query }) => getCalls(principal, query.all),
});
