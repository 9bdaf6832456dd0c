import { getStats, statsSchema } from '@/lib/knowledge/libraries/stats';
import { route } from '@/lib/server/http/route';

export const GET = route({
  summary: 'Count what the resolved libraries hold',
  access: 'read',
  tool: 'list_libraries',
  response: statsSchema,
  handle: ({ principal }) => getStats(principal),
});
