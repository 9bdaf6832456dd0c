import { lstatSync, readdirSync, type Stats } from 'node:fs';
import { join } from 'node:path';
import { isNeverSent } from '@/lib/knowledge/sync/never-sent';
import { errorCode } from '@/lib/platform/errors/startup-error';

export interface FolderEntry {
  path: string;
  /** From the folder where the walk began, with "/" between the parts. It is empty for that folder. */
  relative: string;
  stats: Stats;
}

interface WalkHooks {
  admits(entry: FolderEntry): boolean;
  /** Called before a folder's entries are looked at. */
  enter(folder: FolderEntry, names: string[]): void;
  unreadable(entry: Pick<FolderEntry, 'path' | 'relative'>, error: unknown): void;
}

/** The files at or under a path, in the order of their names. It follows no link. */
export function* walkFolder(path: string, hooks: WalkHooks, relative = ''): Generator<FolderEntry> {
  try {
    // A name that is not UTF-8 cannot be opened by the text that it was read as, which must not pass for its absence.
    const stats = lstatSync(path, { throwIfNoEntry: path.includes('\ufffd') });
    const entry = stats && { path, relative, stats };
    if (!entry || !hooks.admits(entry)) return;
    if (entry.stats.isFile()) yield entry;
    if (!entry.stats.isDirectory()) return;
    const names = readdirSync(path).sort();
    hooks.enter(entry, names);
    for (const name of names.filter((each) => !isNeverSent(each)))
      yield* walkFolder(join(path, name), hooks, relative ? `${relative}/${name}` : name);
  } catch (error) {
    hooks.unreadable({ path, relative }, error);
  }
}

export const hasBrokenName = (path: string, error: unknown): boolean =>
  path.includes('\ufffd') && errorCode(error) === 'ENOENT';

export const whyUnreadable = (path: string, error: unknown): string =>
  hasBrokenName(path, error)
    ? 'Its name is not UTF-8. Rename it.'
    : `It cannot be read (${errorCode(error)}).`;

/** A file's source_ref starts at the folder that was named, so it is the same from any working directory. */
export const sourceRefOf = (top: string, relative: string): string =>
  (relative ? `${top}/${relative}` : top).normalize();
