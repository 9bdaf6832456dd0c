import { healthRoute } from '@/lib/server/rest/health-route';

export const GET = healthRoute;
