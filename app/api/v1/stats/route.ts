import { route } from '@/lib/server/http/route';
import { getStats, statsSchema } from '@/lib/knowledge/libraries/stats';

export const GET = route({
  summary: 'Count what the resolved libraries hold',
  access: 'read',
  response: statsSchema,
  handle: ({ principal }) => getStats(principal),
});
