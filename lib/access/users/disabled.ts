import { runtime } from '@/lib/platform/runtime/runtime';
import { LOCAL_USER_ID } from './local-user';

/** Whether every credential of this user is refused. Open mode's user counts as disabled while that mode is off. */
export function isDisabled({ id, active }: { id: string; active: boolean }): boolean {
  return !active || (id === LOCAL_USER_ID && !runtime().settings.openMode);
}

/** The same, as a statement that selects the ids of those users. */
export function selectDisabled(): string {
  const local = runtime().settings.openMode ? '' : ` UNION ALL SELECT '${LOCAL_USER_ID}'`;
  return `SELECT id FROM app_user WHERE NOT active${local}`;
}
