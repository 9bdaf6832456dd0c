import { createHash, type Hash, createHmac, randomUUID } from 'node:crypto';
import { createReadStream, createWriteStream, existsSync, renameSync, rmSync, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { constants, createGunzip, createGzip, gunzipSync } from 'node:zlib';
import { z } from 'zod';
import { jsonOf } from '@/lib/platform/config/setting-readers';
import type { Keys } from '@/lib/platform/crypto/keys';
import { isDatabaseUnreachable } from '@/lib/platform/errors/database-faults';
import { errorCode, StartupError } from '@/lib/platform/errors/startup-error';

// A backup is gzipped JSON Lines: a header, then batches of rows, then an HMAC of the SHA-256 of all the lines before it.
const FORMAT = 'mnemosyne-backup';
const FORMAT_VERSION = 1;
const NEWLINE = 0x0a;

const headerSchema = z.object({
  format: z.literal(FORMAT),
  version: z.int(),
  created_at: z.string(),
  migrations: z.array(z.string()),
  fingerprint: z.string(),
});

export type BackupHeader = z.infer<typeof headerSchema>;

export interface Batch {
  table: string;
  /** A JSON array. It stays text, because JavaScript would round the 64-bit numbers in it. */
  rows: string;
}

const trailerOf = (key: Buffer | string, hash: Hash): string =>
  JSON.stringify({ hmac: createHmac('sha256', key).update(hash.copy().digest()).digest('hex') });

async function startsLikeBackup(path: string): Promise<boolean> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read();
    return gunzipSync(buffer.subarray(0, bytesRead), { finishFlush: constants.Z_SYNC_FLUSH })
      .toString()
      .startsWith(`{"format":"${FORMAT}"`);
  } catch {
    return false;
  } finally {
    await file.close();
  }
}

/** The file appears only when it is whole and on disk, and it replaces nothing but an earlier backup. */
export async function writeBackupFile(
  path: string,
  keys: Keys,
  migrations: string[],
  batches: AsyncIterable<Batch>,
): Promise<void> {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing && !(existing.isFile() && (existing.size === 0 || (await startsLikeBackup(path)))))
    throw new StartupError(`${path} exists and is not a backup, so it is not replaced. Name another file.`);

  const header: BackupHeader = {
    format: FORMAT,
    version: FORMAT_VERSION,
    created_at: new Date().toISOString(),
    migrations,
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
      createWriteStream(draft, { mode: 0o600, flags: 'wx', flush: true }),
    );
    renameSync(draft, path);
  } catch (error) {
    if (error instanceof Error && 'syscall' in error && !isDatabaseUnreachable(error))
      throw new StartupError(`Cannot write ${path} (${errorCode(error)}).`);
    throw error;
  } finally {
    if (existsSync(draft)) rmSync(draft);
  }
}

const damaged = (path: string): StartupError =>
  new StartupError(`${path} is damaged, cut short or not a Mnemosyne backup. Nothing was changed.`);

/** Splits at line feeds alone: `readline` would also split at separators that users' text may hold. */
async function* readLines(path: string): AsyncGenerator<string> {
  const [file, unpacked] = [createReadStream(path), createGunzip()];
  file.on('error', (error) =>
    unpacked.destroy(new StartupError(`Cannot read ${path} (${errorCode(error)}).`)),
  );
  let pieces: Buffer[] = [];
  try {
    for await (let piece of file.pipe(unpacked) as AsyncIterable<Buffer>) {
      for (let end; (end = piece.indexOf(NEWLINE)) >= 0; piece = piece.subarray(end + 1)) {
        yield Buffer.concat([...pieces, piece.subarray(0, end)]).toString();
        pieces = [];
      }
      if (piece.length > 0) pieces.push(piece);
    }
  } catch (error) {
    throw error instanceof StartupError ? error : damaged(path);
  } finally {
    file.destroy();
  }
  if (pieces.length > 0) throw damaged(path);
}

function parseHeader(path: string, line: string): BackupHeader {
  const header = jsonOf(headerSchema, 'a header').safeParse(line).data;
  if (!header) throw damaged(path);
  if (header.version > FORMAT_VERSION)
    throw new StartupError(`${path} is in a newer format. Restore it with a newer Mnemosyne.`);
  return header;
}

/** Batches are handed over before the HMAC is reached, so nothing done with them may count until this resolves. */
export async function readBackupFile(
  path: string,
  keys: Keys | undefined,
  take?: (batch: Batch) => Promise<void>,
): Promise<BackupHeader> {
  const hash = createHash('sha256');
  let header: BackupHeader | undefined;
  let whole = false;
  for await (const line of readLines(path)) {
    const [start, table] = /^\{"table":"(\w+)","rows":/.exec(line) ?? [];
    whole = !table && line === trailerOf(keys?.backup ?? '', hash);
    hash.update(`${line}\n`);
    if (!header) header = parseHeader(path, line);
    else if (start && table) await take?.({ table, rows: line.slice(start.length, -1) });
  }
  if (header && header.fingerprint !== keys?.fingerprint) {
    throw new StartupError(
      `${keys ? 'Wrong root key' : 'There is no root key'}: a backup opens only with the one that it was made under. Copy that root.key into the data folder, or set MNEMOSYNE_KEY_FILE or MNEMOSYNE_MNEMONIC.`,
      2,
    );
  }
  if (!header || !whole) throw damaged(path);
  return header;
}
