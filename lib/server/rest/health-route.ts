import { route } from '@/lib/server/http/route';
import { checkHealth, healthSchema } from '@/lib/oversight/maintenance/health';

/** Served at three paths, for probes that expect each. */
export const healthRoute = route({
  summary: 'Check that the server can reach its database',
  access: 'public',
  response: healthSchema,
  statuses: [200, 503],
  async handle({ reply }) {
    const health = await checkHealth();
    return health.status === 'error' ? reply(503, health, { 'retry-after': '2' }) : health;
  },
});
