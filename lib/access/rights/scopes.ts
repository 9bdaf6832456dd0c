export const SCOPES = ['read', 'write', 'manage', 'admin'] as const;
export type Scope = (typeof SCOPES)[number];

/** What the granted scopes amount to now: `write` implies `read`, and `admin` holds only for an admin. */
export function effectiveScopes(granted: readonly string[], userRole: 'user' | 'admin'): Scope[] {
  return SCOPES.filter((scope) => {
    if (scope === 'read') return granted.includes('read') || granted.includes('write');
    return granted.includes(scope) && (scope !== 'admin' || userRole === 'admin');
  });
}
