import { existsSync, lchownSync, lstatSync, mkdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { errorCode, StartupError } from '@/lib/platform/errors/startup-error';

/** What root makes in a user's folder becomes that user's, or the service could not open it afterwards. */
export function giveToFolderOwner(path: string): void {
  if (process.getuid?.() !== 0) return;
  const made = lstatSync(path, { throwIfNoEntry: false });
  if (made?.uid !== 0) return;
  const { uid, gid } = statSync(dirname(path));
  // A file with a second name may be one of root's own, linked here.
  if (uid !== 0 && (made.isDirectory() || made.nlink === 1)) lchownSync(path, uid, gid);
}

/** A folder that we may not look into is not taken for an empty one. */
export function folderHolds(dataDir: string, name: string): boolean {
  try {
    return Boolean(statSync(join(dataDir, name)));
  } catch (error) {
    if (errorCode(error) !== 'EACCES') return false;
    throw new StartupError(
      `Cannot look into the data folder ${dataDir} (EACCES). Run this as the user who owns it.`,
    );
  }
}

export function makeDataFolder(path: string): void {
  if (existsSync(path)) return;
  makeDataFolder(dirname(path));
  // With `recursive`, it is no error that another process has just made it.
  mkdirSync(path, { recursive: true, mode: 0o700 });
  giveToFolderOwner(path);
}
