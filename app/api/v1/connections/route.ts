import { route } from '@/lib/server/http/route';
import { connectionSchema } from '@/lib/accounts/oauth/connection-schemas';
import { listConnections } from '@/lib/accounts/oauth/connections';
import { pageOf, searchablePageQuery } from '@/lib/platform/schemas/paging';

export const GET = route({
  summary: 'List OAuth connections',
  access: 'manage',
  query: searchablePageQuery,
  response: pageOf(connectionSchema),
  handle: ({ principal, query }) => listConnections(principal, query),
});
