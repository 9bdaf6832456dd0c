import { routeModules } from '@/cli/routes.generated';
import { createRouter } from '@/lib/server/dispatch/router';

export const { endpoints, findEndpoint } = createRouter(routeModules);
