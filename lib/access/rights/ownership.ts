import type { z } from 'zod';
import { queryFlag } from '@/lib/platform/schemas/fields';
import { searchablePageQuery } from '@/lib/platform/schemas/paging';
import { hasScope, requireScope, type Principal } from './principal';

export const ownedListQuery = searchablePageQuery.extend({
  all: queryFlag.optional().describe("Everyone's. Needs the `admin` scope."),
});
export type OwnedListQuery = z.infer<typeof ownedListQuery>;

/** Whose things to list: the user's id, or undefined for everyone's when an admin asks for all. */
export function listedOwner(principal: Principal, all: boolean | undefined): string | undefined {
  requireScope(principal, all ? 'admin' : 'manage');
  return all ? undefined : principal.user.id;
}

/** Whose thing a given id may be: the user's id, or undefined for anyone's with the `admin` scope. */
export function reachableOwner(principal: Principal): string | undefined {
  requireScope(principal, 'manage', 'admin');
  return hasScope(principal, 'admin') ? undefined : principal.user.id;
}
