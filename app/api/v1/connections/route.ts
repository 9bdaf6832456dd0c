import { ownedListQuery } from '@/lib/access/rights/ownership';
import { connectionSchema } from '@/lib/accounts/oauth/connection-schemas';
import { listConnections } from '@/lib/accounts/oauth/connections';
import { pageOf } from '@/lib/platform/schemas/paging';
import { route } from '@/lib/server/http/route';

export const GET = route({
  summary: 'List OAuth connections',
  access: ['manage', 'admin'],
  query: ownedListQuery,
  response: pageOf(connectionSchema),
  handle: ({ principal, query }) => listConnections(principal, query),
});
