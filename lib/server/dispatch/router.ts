import type { Route } from '@/lib/server/http/route';
import { type Endpoint } from '@/lib/server/http/route';
import { isStorable } from '@/lib/platform/schemas/fields';
import { routeModules } from '@/cli/routes.generated';

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'] as const;

export const ENDPOINTS: Endpoint[] = Object.entries(routeModules).map(([pattern, exported]) => ({
  pattern,
  routes: Object.fromEntries(
    METHODS.filter((method) => method in exported).map((method) => [
      method,
      (exported as Record<string, unknown>)[method] as Route,
    ]),
  ),
}));

const fixed = new Map(
  ENDPOINTS.filter(({ pattern }) => !pattern.includes('{')).map((endpoint) => [endpoint.pattern, endpoint]),
);
const parameterised = ENDPOINTS.filter(({ pattern }) => pattern.includes('{')).map((endpoint) => ({
  endpoint,
  shape: new RegExp(`^${endpoint.pattern.replace(/\{(\w+)\}/g, '(?<$1>[^/]+)')}$`),
}));

/** Gives undefined for text that could never have been stored, and so names nothing. */
export function decodePathText(encoded: string): string | undefined {
  try {
    const decoded = decodeURIComponent(encoded);
    return isStorable(decoded) ? decoded : undefined;
  } catch {
    return undefined;
  }
}

export function findEndpoint(
  path: string,
): { endpoint: Endpoint; params: Record<string, string> } | undefined {
  const endpoint = fixed.get(path);
  if (endpoint) return { endpoint, params: {} };
  if (decodePathText(path) === undefined) return undefined;
  for (const { endpoint, shape } of parameterised) {
    const groups = shape.exec(path)?.groups;
    if (groups)
      return {
        endpoint,
        params: Object.fromEntries(
          Object.entries(groups).map(([name, value]) => [name, decodeURIComponent(value)]),
        ),
      };
  }
  return undefined;
}
