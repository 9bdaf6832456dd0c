import type { Team } from './team-schemas';

/** Whether a team's agents can search. */
export function teamState({
  active,
  active_jti: jti,
  paused,
}: Team): 'deleted' | 'needs rotation' | 'paused' | 'active' {
  if (!active) return 'deleted';
  if (jti === null) return 'needs rotation';
  return paused ? 'paused' : 'active';
}
