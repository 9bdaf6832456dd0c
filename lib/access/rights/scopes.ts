export const SCOPES = ['read', 'write', 'ingest', 'manage', 'admin'] as const;
export type Scope = (typeof SCOPES)[number];

/** What the granted scopes amount to now: `write` implies `read`, `manage` stands for `ingest` too, and `admin` holds only for an admin. */
export function effectiveScopes(granted: readonly string[], userRole: 'user' | 'admin'): Scope[] {
  return SCOPES.filter((scope) => {
    if (scope === 'read') return granted.includes('read') || granted.includes('write');
    if (scope === 'ingest' && granted.includes('manage')) return false;
    return granted.includes(scope) && (scope !== 'admin' || userRole === 'admin');
  });
}

export const includesScope = (held: readonly string[], scope: Scope): boolean =>
  held.includes(scope) || (scope === 'ingest' && held.includes('manage'));
