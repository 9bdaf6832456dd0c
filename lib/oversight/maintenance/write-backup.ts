import { createHash, randomUUID } from 'node:crypto';
import { createWriteStream, existsSync, renameSync, rmSync, statSync } from 'node:fs';
import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type { Keys } from '@/lib/platform/crypto/keys';
import { sealStream } from '@/lib/platform/crypto/seal-stream';
import { isDatabaseUnreachable } from '@/lib/platform/errors/database-faults';
import { errorCode, StartupError } from '@/lib/platform/errors/startup-error';
import { isSealed, readBackupHeader } from './backup-file';
import { FORMAT, FORMAT_VERSION, trailerOf, type BackupHeader, type Batch } from './backup-format';

interface Contents extends Pick<BackupHeader, 'migrations' | 'installation' | 'place'> {
  batches: AsyncIterable<Batch>;
}

interface FileOptions {
  encrypt: boolean;
  /** Whether the database is a restored copy. */
  restored: boolean;
}

/** An earlier release's backup may not say where it is from. It is then the original's, and never a restored copy's. */
function isOwn(header: BackupHeader, { installation, place }: Contents, restored: boolean): boolean {
  if (header.installation === undefined) return !restored;
  return header.installation === installation && (header.place ?? place) === place;
}

async function requireReplaceable(
  path: string,
  keys: Keys,
  contents: Contents,
  { encrypt, restored }: FileOptions,
): Promise<void> {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (!existing || (existing.isFile() && existing.size === 0)) return;
  const header = existing.isFile() ? await readBackupHeader(path, keys) : 'no backup';
  if (header === 'no backup')
    throw new StartupError(`${path} exists and is not a backup, so it is not replaced. Name another file.`);
  if (header === 'another key' || !isOwn(header, contents, restored))
    throw new StartupError(
      `${path} is a backup of another installation, so it is not replaced. A restored copy counts as another. Check that this command has the server's settings, and then move that file away or name another.`,
    );
  if (!encrypt && (await isSealed(path)))
    throw new StartupError(
      `${path} is encrypted, so a readable backup does not replace it. Leave out --no-encrypt, or name another file.`,
    );
}

export async function writeBackup(
  output: Writable,
  keys: Keys,
  { batches, ...about }: Contents,
  encrypt: boolean,
): Promise<void> {
  const header: BackupHeader = {
    format: FORMAT,
    version: FORMAT_VERSION,
    created_at: new Date().toISOString(),
    ...about,
    fingerprint: keys.fingerprint,
  };
  const hash = createHash('sha256');
  const signed = (line: string): string => (hash.update(`${line}\n`), `${line}\n`);
  async function* lines(): AsyncGenerator<string> {
    yield signed(JSON.stringify(header));
    for await (const { table, rows } of batches) yield signed(`{"table":"${table}","rows":${rows}}`);
    yield `${trailerOf(keys.backup, hash)}\n`;
  }

  await pipeline(
    lines,
    createGzip({ level: 3 }),
    (packed: AsyncIterable<Uint8Array>) => (encrypt ? sealStream(keys.backupSeal, packed) : packed),
    output,
  );
}

/** The file appears only when it is whole and on disk, and it replaces nothing but a backup of the same installation. */
export async function writeBackupFile(
  path: string,
  keys: Keys,
  contents: Contents,
  options: FileOptions,
): Promise<void> {
  await requireReplaceable(path, keys, contents, options);
  const draft = `${path}.${randomUUID()}.partial`;
  try {
    await writeBackup(
      createWriteStream(draft, { mode: 0o600, flags: 'wx', flush: true }),
      keys,
      contents,
      options.encrypt,
    );
    renameSync(draft, path);
  } catch (error) {
    if (error instanceof Error && 'syscall' in error && !isDatabaseUnreachable(error))
      throw new StartupError(
        `Cannot write ${path} (${errorCode(error)}).${errorCode(error) === 'ENOENT' ? ' Its folder does not exist.' : ''}`,
      );
    throw error;
  } finally {
    if (existsSync(draft)) rmSync(draft);
  }
}
