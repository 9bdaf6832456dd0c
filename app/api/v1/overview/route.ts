import { route } from '@/lib/server/http/route';
import { getOverview, overviewSchema } from '@/lib/oversight/usage/overview';

export const GET = route({
  summary: 'How far the user is with setting up',
  access: 'manage',
  response: overviewSchema,
  handle: ({ principal }) => getOverview(principal),
});
