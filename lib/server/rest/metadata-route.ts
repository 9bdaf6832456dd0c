import { z } from 'zod';
import { route, type Route } from '@/lib/server/http/route';

export function metadataRoute(
  summary: string,
  describe: (host: string | null) => Record<string, unknown>,
): Route {
  return route({
    summary,
    access: 'public',
    response: z.looseObject({}),
    handle: async ({ request }) => describe(request.headers.get('host')),
  });
}
