import { z } from 'zod';
import { route, type Route } from '@/lib/server/http/route';

export function metadataRoute(summary: string, describe: () => Record<string, unknown>): Route {
  return route({ summary, access: 'public', response: z.looseObject({}), handle: async () => describe() });
}
