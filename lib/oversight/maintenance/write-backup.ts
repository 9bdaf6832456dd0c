import { createHash, randomUUID } from 'node:crypto';
import { createWriteStream, existsSync, renameSync, rmSync, statSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type { Keys } from '@/lib/platform/crypto/keys';
import { sealStream } from '@/lib/platform/crypto/seal-stream';
import { isDatabaseUnreachable } from '@/lib/platform/errors/database-faults';
import { errorCode, StartupError } from '@/lib/platform/errors/startup-error';
import { isSealed, readBackupHeader } from './backup-file';
import { FORMAT, FORMAT_VERSION, trailerOf, type BackupHeader, type Batch } from './backup-format';

interface Contents extends Pick<BackupHeader, 'migrations' | 'installation'> {
  batches: AsyncIterable<Batch>;
}

async function requireReplaceable(
  path: string,
  keys: Keys,
  installation: string | undefined,
  encrypt: boolean,
): Promise<void> {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (!existing || (existing.isFile() && existing.size === 0)) return;
  const header = existing.isFile() ? await readBackupHeader(path, keys) : 'no backup';
  if (header === 'no backup')
    throw new StartupError(`${path} exists and is not a backup, so it is not replaced. Name another file.`);
  if (header === 'another key' || (header.installation ?? installation) !== installation)
    throw new StartupError(
      `${path} is a backup of another installation, so it is not replaced. Check that this command has the server's settings, or name another file.`,
    );
  if (!encrypt && (await isSealed(path)))
    throw new StartupError(
      `${path} is encrypted, so a readable backup does not replace it. Add --encrypt, or name another file.`,
    );
}

/** The file appears only when it is whole and on disk, and it replaces nothing but a backup of the same installation. */
export async function writeBackupFile(
  path: string,
  keys: Keys,
  { batches, ...about }: Contents,
  encrypt: boolean,
): Promise<void> {
  await requireReplaceable(path, keys, about.installation, encrypt);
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

  const draft = `${path}.${randomUUID()}.partial`;
  try {
    await pipeline(
      lines,
      createGzip({ level: 3 }),
      (packed: AsyncIterable<Uint8Array>) => (encrypt ? sealStream(keys.backupSeal, packed) : packed),
      createWriteStream(draft, { mode: 0o600, flags: 'wx', flush: true }),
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
