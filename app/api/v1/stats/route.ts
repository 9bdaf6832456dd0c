import { getStats, statsQuery, statsSchema } from '@/lib/knowledge/libraries/stats';
import { route } from '@/lib/server/http/route';

export const GET = route({
  summary: 'Count what the resolved libraries hold',
  access: 'read',
  tool: 'list_libraries',
  query: statsQuery,
  response: statsSchema,
  handle: ({ principal, query }) => getStats(principal, query),
});
