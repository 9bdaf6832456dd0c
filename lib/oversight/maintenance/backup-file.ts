import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { text } from 'node:stream/consumers';
import { createGunzip } from 'node:zlib';
import { jsonOf } from '@/lib/platform/config/setting-readers';
import type { Keys } from '@/lib/platform/crypto/keys';
import { SEALED_START, unsealStream, WrongSeal } from '@/lib/platform/crypto/seal-stream';
import { errorCode, StartupError } from '@/lib/platform/errors/startup-error';
import { FORMAT_VERSION, headerSchema, trailerOf, type BackupHeader, type Batch } from './backup-format';

const NEWLINE = 0x0a;

class Damaged extends StartupError {
  constructor(path: string) {
    super(`${path} is damaged, cut short or not a Mnemosyne backup. Nothing was changed.`);
  }
}

class WrongKey extends StartupError {
  constructor(keys: Keys | undefined) {
    super(
      `${keys ? 'Wrong root key' : 'There is no root key'}: a backup opens only with the one that it was made under. Copy that root.key into the data folder, or set MNEMOSYNE_KEY_FILE or MNEMOSYNE_MNEMONIC.`,
      2,
    );
  }
}

export async function isSealed(path: string): Promise<boolean> {
  return (await text(createReadStream(path, { end: SEALED_START.length - 1 }))) === SEALED_START;
}

/** The file's gzipped bytes, unsealed if it is encrypted. */
async function* readPacked(path: string, keys: Keys | undefined): AsyncGenerator<Uint8Array> {
  if (!(await isSealed(path))) yield* createReadStream(path);
  else if (keys) yield* unsealStream(keys.backupSeal, createReadStream(path));
  else throw new WrongSeal();
}

/** Splits at line feeds alone: `readline` would also split at separators that users' text may hold. */
async function* readLines(path: string, keys: Keys | undefined): AsyncGenerator<string> {
  let pieces: Buffer[] = [];
  try {
    // An error anywhere in the pipeline is thrown by the loop.
    for await (let piece of pipeline(
      readPacked(path, keys),
      createGunzip(),
      () => {},
    ) as AsyncIterable<Buffer>) {
      for (let end; (end = piece.indexOf(NEWLINE)) >= 0; piece = piece.subarray(end + 1)) {
        yield Buffer.concat([...pieces, piece.subarray(0, end)]).toString();
        pieces = [];
      }
      if (piece.length > 0) pieces.push(piece);
    }
  } catch (error) {
    if (error instanceof WrongSeal) throw new WrongKey(keys);
    if (error instanceof Error && 'syscall' in error)
      throw new StartupError(`Cannot read ${path} (${errorCode(error)}).`);
    throw new Damaged(path);
  }
  if (pieces.length > 0) throw new Damaged(path);
}

function parseHeader(path: string, line: string, keys: Keys | undefined): BackupHeader {
  const header = jsonOf(headerSchema, 'a header').safeParse(line).data;
  if (!header) throw new Damaged(path);
  if (header.version > FORMAT_VERSION)
    throw new StartupError(`${path} is in a newer format. Use a newer Mnemosyne.`);
  if (header.fingerprint !== keys?.fingerprint) throw new WrongKey(keys);
  return header;
}

/** Reads no further than the header, so it does not show that the file is whole. */
export async function readBackupHeader(
  path: string,
  keys: Keys,
): Promise<BackupHeader | 'another key' | 'no backup'> {
  try {
    for await (const line of readLines(path, keys)) return parseHeader(path, line, keys);
  } catch (error) {
    if (error instanceof WrongKey) return 'another key';
    if (!(error instanceof Damaged)) throw error;
  }
  return 'no backup';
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
  for await (const line of readLines(path, keys)) {
    const [start, table] = /^\{"table":"(\w+)","rows":/.exec(line) ?? [];
    whole = !table && line === trailerOf(keys?.backup ?? '', hash);
    hash.update(`${line}\n`);
    if (!header) header = parseHeader(path, line, keys);
    else if (start && table) await take?.({ table, rows: line.slice(start.length, -1) });
  }

  if (!header || !whole) throw new Damaged(path);
  return header;
}
