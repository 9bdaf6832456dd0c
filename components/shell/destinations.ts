import { callApi, withQuery } from '@/components/api/call-api';
import { capitalised } from '@/components/ui/format';
import type { Scope } from '@/lib/access/rights/scopes';
import type { Team } from '@/lib/accounts/teams/team-schemas';
import type { Token } from '@/lib/accounts/tokens/token-schemas';
import type { User } from '@/lib/accounts/users/user-schemas';
import type { ListedLibrary } from '@/lib/knowledge/libraries/library-schemas';
import { libraryPage, userPage } from '@/lib/platform/config/console-paths';
import type { Page } from '@/lib/platform/schemas/paging';
import { offeredPages } from './navigation';

export interface Destination {
  kind: string;
  name: string;
  about?: string;
  href: string;
}

/** More are fetched than are shown, so that a close match is not lost among names that merely contain the text. */
const FETCHED_OF_EACH = 50;
const SHOWN_OF_EACH = 5;

export function findPages(q: string, scopes: readonly Scope[]): Destination[] {
  return offeredPages(scopes)
    .filter(([name]) => name.toLowerCase().includes(q.toLowerCase()))
    .map(([name, href]) => ({ kind: 'Page', name, href }));
}

/** An exact name comes first, then those that start with the text, then those that hold it, and last those found by their owner. */
export function closestFirst(found: Destination[], q: string): Destination[] {
  const wanted = q.toLowerCase();
  const distance = ({ name }: Destination): number => {
    const lower = name.toLowerCase();
    return [lower === wanted, lower.startsWith(wanted), lower.includes(wanted), true].indexOf(true);
  };
  return found.toSorted((a, b) => distance(a) - distance(b));
}

const noteOn = (owner: string, status: string): string =>
  status === 'active' ? owner : `${owner} · ${capitalised(status)}`;

/** It asks the same routes as the lists do, so it offers what they would show and nothing else. */
export async function findThings(q: string, scopes: readonly Scope[]): Promise<Destination[]> {
  const [admin, manages] = [scopes.includes('admin'), scopes.includes('manage')];
  async function find<T>(
    allowed: boolean,
    path: string,
    describe: (row: T) => Destination,
  ): Promise<Destination[]> {
    if (!allowed) return [];
    const { data } = await callApi<Page<T>>(
      'GET',
      withQuery(path, { q, sort: 'name', limit: String(FETCHED_OF_EACH) }),
    );
    return closestFirst(data.map(describe), q).slice(0, SHOWN_OF_EACH);
  }
  const found = await Promise.all([
    find<ListedLibrary>(manages || scopes.includes('read'), '/api/v1/libraries', ({ uid, name, owners }) => ({
      kind: 'Library',
      name,
      about: owners?.map(({ username }) => username).join(', '),
      href: libraryPage(uid),
    })),
    find<User>(admin, '/api/v1/users', ({ username, display_name }) => ({
      kind: 'User',
      name: username,
      about: display_name ?? undefined,
      href: userPage(username),
    })),
    find<Team>(admin || manages, `/api/v1/teams?all=${admin}`, ({ id, name, owner, effective_status }) => ({
      kind: 'Team',
      name,
      about: noteOn(owner, effective_status),
      href: `/teams/${id}`,
    })),
    find<Token>(
      admin || manages,
      `/api/v1/tokens?all=${admin}`,
      ({ id, name, username, effective_status }) => ({
        kind: 'Token',
        name,
        about: noteOn(username, effective_status),
        href: `/profile/tokens/${id}`,
      }),
    ),
  ]);
  return found.flat();
}
