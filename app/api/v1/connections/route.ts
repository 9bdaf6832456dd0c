import { connectionSchema } from '@/lib/accounts/oauth/connection-schemas';
import { listConnections, connectionListQuery } from '@/lib/accounts/oauth/list-connections';
import { pageOf } from '@/lib/platform/schemas/paging';
import { route } from '@/lib/server/http/route';

export const GET = route({
  summary: 'List OAuth connections',
  access: ['manage', 'admin'],
  query: connectionListQuery,
  response: pageOf(connectionSchema),
  handle: ({ principal, query }) => listConnections(principal, query),
});
