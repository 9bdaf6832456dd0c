import { closeSync, constants, openSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { giveToFolderOwner } from '@/lib/platform/config/data-folder';
import { errorCode, StartupError } from '@/lib/platform/errors/startup-error';

export interface Lock {
  /** A child process that is given this holds the lock too, and so do its own children. */
  fd: number;
  release(): void;
}

/**
 * Loaded when first needed, since a machine that uses DATABASE_URL need not be one that the addon is built for.
 * Its version is fixed, because 1.6 crashes Node 20 as it loads.
 */
const addon = (): { tryLock(fd: number): boolean } => createRequire(import.meta.url)('fs-native-extensions');

/**
 * Takes the kernel's lock on a file, or gives undefined if it is held. It ends with its last holder, however that
 * dies, and binds across containers, where a process id means nothing. The file must never be deleted.
 */
export function tryLock(path: string): Lock | undefined {
  let fd: number | undefined;
  let lock: Lock | undefined;
  try {
    const opened = (fd = openSync(path, constants.O_RDWR | constants.O_CREAT | constants.O_NOFOLLOW, 0o600));
    giveToFolderOwner(path);
    return (lock = addon().tryLock(opened) ? { fd, release: () => closeSync(opened) } : undefined);
  } catch (error) {
    const advice =
      errorCode(error) === 'EACCES'
        ? `Run this as the user who owns ${dirname(path)}, or give the folder to this one with chown -R.`
        : 'The data folder must be writable, on a file system that has locks.';
    throw new StartupError(`Cannot lock ${path} (${errorCode(error)}). ${advice}`);
  } finally {
    if (fd !== undefined && !lock) closeSync(fd);
  }
}

export function isLocked(path: string): boolean {
  const lock = tryLock(path);
  lock?.release();
  return !lock;
}
