import { existsSync, linkSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { errorCode } from '@/lib/platform/errors/startup-error';

export function readIfPresent(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ESRCH') return undefined;
    throw error;
  }
}

/**
 * Describes a live process, or gives undefined for a dead one. On Linux the description holds its name and
 * start time, which tells it from a later process that was given the same id.
 */
export function describeProcess(pid: number): string | undefined {
  if (!Number.isInteger(pid) || pid <= 0) return undefined;
  if (existsSync('/proc/self/stat')) {
    const [, name, rest = ''] = /\((.*)\) (.*)/s.exec(readIfPresent(`/proc/${pid}/stat`) ?? '') ?? [];
    const fields = rest.split(' ');
    return name === undefined || fields[0] === 'Z'
      ? undefined
      : `${pid} ${name.startsWith('postgres') ? 'postgres' : 'other'} ${fields[19]}`;
  }
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (errorCode(error) === 'ESRCH') return undefined;
  }
  return String(pid);
}

/** The id of the live process that holds the lock. A killed process's lock is no lock. */
export function lockHolder(path: string): number | undefined {
  const holder = readIfPresent(path);
  const pid = parseInt(holder ?? '');
  return holder !== undefined && describeProcess(pid) === holder ? pid : undefined;
}

/** Takes the lock and gives the function that frees it, or gives undefined if it is held. */
export function tryLock(path: string): (() => void) | undefined {
  if (existsSync(path)) {
    if (lockHolder(path)) return undefined;
    rmSync(path, { force: true });
  }
  const draft = `${path}.${process.pid}`;
  writeFileSync(draft, describeProcess(process.pid) ?? '');
  try {
    linkSync(draft, path);
    return () => rmSync(path, { force: true });
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return undefined;
    throw error;
  } finally {
    rmSync(draft);
  }
}
