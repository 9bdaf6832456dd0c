import { isStorable } from '@/lib/platform/schemas/fields';
import type { Endpoint } from '@/lib/server/http/route';

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'];

/** What each route.ts exports, by its path's pattern. */
export type RouteModules = Record<string, object>;

export interface Router {
  endpoints: Endpoint[];
  findEndpoint(path: string): { endpoint: Endpoint; params: Record<string, string> } | undefined;
}

/** Gives undefined for text that could never have been stored, and so names nothing. */
export function decodePathText(encoded: string): string | undefined {
  try {
    const decoded = decodeURIComponent(encoded);
    return isStorable(decoded) ? decoded : undefined;
  } catch {
    return undefined;
  }
}

export function createRouter(modules: RouteModules): Router {
  const endpoints: Endpoint[] = Object.entries(modules).map(([pattern, exported]) => ({
    pattern,
    routes: Object.fromEntries(Object.entries(exported).filter(([name]) => METHODS.includes(name))),
  }));
  const fixed = new Map(
    endpoints.filter(({ pattern }) => !pattern.includes('{')).map((endpoint) => [endpoint.pattern, endpoint]),
  );
  const parameterised = endpoints
    .filter(({ pattern }) => pattern.includes('{'))
    .map((endpoint) => ({
      endpoint,
      shape: new RegExp(`^${endpoint.pattern.replace(/\{(\w+)\}/g, '(?<$1>[^/]+)')}$`),
    }));

  const findEndpoint: Router['findEndpoint'] = (path) => {
    const endpoint = fixed.get(path);
    if (endpoint) return { endpoint, params: {} };
    if (decodePathText(path) === undefined) return undefined;
    for (const { endpoint, shape } of parameterised) {
      const groups = shape.exec(path)?.groups;
      if (!groups) continue;
      const params = Object.entries(groups).map(([name, value]) => [name, decodeURIComponent(value)]);
      return { endpoint, params: Object.fromEntries(params) };
    }
    return undefined;
  };
  return { endpoints, findEndpoint };
}
