import { z } from 'zod';
import { requireOwnersToList } from '@/lib/access/rights/ownership';
import { hasScope, type Principal } from '@/lib/access/rights/principal';
import { connectionSchema } from '@/lib/accounts/oauth/connection-schemas';
import { listConnections } from '@/lib/accounts/oauth/list-connections';
import { listTeams } from '@/lib/accounts/teams/list-teams';
import { teamSchema } from '@/lib/accounts/teams/team-schemas';
import { listTokens } from '@/lib/accounts/tokens/list-tokens';
import { tokenSchema } from '@/lib/accounts/tokens/token-schemas';
import { failedJobSchema, listFailedJobs } from '@/lib/knowledge/jobs/failed-jobs';
import { listedLibrarySchema } from '@/lib/knowledge/libraries/library-schemas';
import { listLibraries } from '@/lib/knowledge/libraries/list-libraries';
import type { Page } from '@/lib/platform/schemas/paging';
import { changedTokenSchema, exposedSecretSchema, listChangedTokens, listExposedSecrets } from './notices';

const SHOWN = 3;
/** Failed jobs and notices have no list of their own to go on to. */
const SHOWN_UNLISTED = 20;

export interface Some<T> {
  data: T[];
  total: number;
}

const someOf = <T>(item: z.ZodType<T>): z.ZodType<Some<T>> =>
  z.object({ data: z.array(item).describe('The most pressing few.'), total: z.int() });

export const attentionSchema = z.object({
  exposed_secrets: someOf(exposedSecretSchema),
  teams_to_rotate_soon: someOf(teamSchema),
  tokens_changed_at_upgrade: someOf(changedTokenSchema),
  tokens_with_old_secret_in_use: someOf(tokenSchema),
  teams_with_old_secret_in_use: someOf(teamSchema),
  tokens_expiring_soon: someOf(tokenSchema),
  teams_needing_rotation: someOf(teamSchema),
  libraries_without_owner: someOf(listedLibrarySchema),
  failed_jobs: someOf(failedJobSchema),
  teams_of_absent_owners: someOf(teamSchema),
  unused_tokens: someOf(tokenSchema),
  unused_teams: someOf(teamSchema),
  unused_connections: someOf(connectionSchema),
  tokens_never_expiring: someOf(tokenSchema),
});
export type Attention = z.infer<typeof attentionSchema>;

async function some<T>(page: Promise<Page<T>> | undefined): Promise<Some<T>> {
  const { data = [], total = 0 } = (await page) ?? {};
  return { data, total };
}

const firstOf = <T>(rows: T[]): Some<T> => ({ data: rows.slice(0, SHOWN_UNLISTED), total: rows.length });

/** Among the user's own things, or with `all` among everyone's. Each entry is the start of a list that a filter gives in full. */
export async function getAttention(principal: Principal, all?: boolean): Promise<Attention> {
  requireOwnersToList(principal, all);
  const first = { all, page: 1, limit: SHOWN };
  const unused = { ...first, concern: 'unused', sort: 'last_used' } as const;
  const overlapping = { ...first, concern: 'old_secret_in_use' } as const;
  const seesOrphans = all && hasScope(principal, 'manage');
  const lists = {
    exposed_secrets: listExposedSecrets(principal, all).then(firstOf),
    teams_to_rotate_soon: some(listTeams(principal, { ...first, concern: 'rotation_due' })),
    tokens_changed_at_upgrade: listChangedTokens(principal, all).then(firstOf),
    tokens_with_old_secret_in_use: some(listTokens(principal, overlapping)),
    teams_with_old_secret_in_use: some(listTeams(principal, overlapping)),
    tokens_expiring_soon: some(listTokens(principal, { ...first, concern: 'expires_soon', sort: 'expires' })),
    teams_needing_rotation: some(listTeams(principal, { ...first, status: 'needs_rotation' })),
    libraries_without_owner: some(
      seesOrphans ? listLibraries(principal, { ...first, status: 'no_owner' }) : undefined,
    ),
    failed_jobs: some(listFailedJobs(principal, all, SHOWN_UNLISTED)),
    teams_of_absent_owners: some(listTeams(principal, { ...first, concern: 'owner_absent' })),
    unused_tokens: some(listTokens(principal, unused)),
    unused_teams: some(listTeams(principal, unused)),
    unused_connections: some(listConnections(principal, unused)),
    tokens_never_expiring: some(listTokens(principal, { ...first, concern: 'never_expires' })),
  } satisfies { [Name in keyof Attention]: Promise<Attention[Name]> };
  const entries = await Promise.all(Object.entries(lists).map(async ([name, list]) => [name, await list]));
  return Object.fromEntries(entries) as Attention;
}
