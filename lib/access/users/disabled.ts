import { runtime } from '@/lib/platform/runtime/runtime';
import { LOCAL_USER_ID } from './local-user';

/** Whether every credential of this user is refused. Open mode's user counts as disabled while that mode is off. */
export function isDisabled({ id, active }: { id: string; active: boolean }): boolean {
  return !active || (id === LOCAL_USER_ID && !runtime().settings.openMode);
}

/** The same as an SQL condition, given the alias of the user table. */
export function disabledIn(user: string): string {
  return `(NOT ${user}.active${runtime().settings.openMode ? '' : ` OR ${user}.id = '${LOCAL_USER_ID}'`})`;
}

/** An SQL condition, given an expression for a library's uid. */
export const hasNoActiveOwner = (uid: string): string =>
  `NOT EXISTS (SELECT FROM membership m JOIN app_user u ON u.id = m.user_id WHERE m.library_uid = ${uid} AND m.role = 'owner' AND NOT ${disabledIn('u')})`;
