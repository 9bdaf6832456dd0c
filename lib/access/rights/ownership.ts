import { z } from 'zod';
import { queryFlag } from '@/lib/platform/schemas/fields';
import { searchablePageQuery } from '@/lib/platform/schemas/paging';
import { hasScope, requireScope, type Principal } from './principal';

export const ownersQuery = z.object({
  all: queryFlag.optional().describe("Everyone's. Needs the `admin` scope."),
});
export const ownedListQuery = searchablePageQuery.extend(ownersQuery.shape);

/** Whose things an operation may touch. */
export type Owners = 'everyone' | { readonly userId: string };

/** For a list: the user's own things, or everyone's when an admin asks for all. */
export function requireOwnersToList(principal: Principal, all: boolean | undefined): Owners {
  requireScope(principal, all ? 'admin' : 'manage');
  return all ? 'everyone' : { userId: principal.user.id };
}

/** For a thing named by its id: the user's own, or anyone's with the `admin` scope. */
export function requireOwnersInReach(principal: Principal): Owners {
  requireScope(principal, 'manage', 'admin');
  return hasScope(principal, 'admin') ? 'everyone' : { userId: principal.user.id };
}

export function isAmong(owners: Owners, userId: string): boolean {
  return owners === 'everyone' || owners.userId === userId;
}

/** A Prisma filter, on the column that holds a row's owner. */
export function ownedBy<Column extends 'userId' | 'ownerId'>(
  column: Column,
  owners: Owners,
): Partial<Record<Column, string>> {
  return (owners === 'everyone' ? {} : { [column]: owners.userId }) as Partial<Record<Column, string>>;
}
