import { createHash, randomBytes, randomUUID } from 'node:crypto';
import { open, rm, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MIB } from '@/lib/platform/config/limits';
import { seal, unseal } from '@/lib/platform/crypto/seal';

const PART_BYTES = MIB;
const PARTS_IN_MEMORY = 2;
const PURPOSE = 'upload';

/**
 * A file on its way in. Its target may come after it in a form, so it is held until the request ends: a small
 * one in memory, a large one in a nameless temporary file, under a key that only this object has.
 */
export class Upload {
  size = 0;
  private readonly hash = createHash('sha256');
  private readonly kept: Buffer[] = [];
  private readonly spilledSizes: number[] = [];
  private spill?: { file: FileHandle; key: Buffer };
  private filling: Uint8Array[] = [];
  private fillingBytes = 0;

  async add(bytes: Uint8Array): Promise<void> {
    this.size += bytes.length;
    this.hash.update(bytes);
    for (let at = 0; at < bytes.length; at += PART_BYTES) {
      const piece = bytes.subarray(at, at + PART_BYTES);
      this.filling.push(piece);
      if ((this.fillingBytes += piece.length) >= PART_BYTES) await this.endPart();
    }
  }

  sha256(): string {
    return this.hash.copy().digest('hex');
  }

  async *parts(): AsyncGenerator<Buffer, undefined> {
    yield* this.kept;
    let position = 0;
    for (const size of this.spilledSizes) {
      if (!this.spill) throw new Error('The upload was discarded.');
      const { buffer } = await this.spill.file.read(Buffer.allocUnsafe(size), 0, size, position);
      position += size;
      yield unseal(this.spill.key, buffer, PURPOSE);
    }
    if (this.fillingBytes > 0) yield Buffer.concat(this.filling);
  }

  async discard(): Promise<void> {
    await this.spill?.file.close();
    this.spill = undefined;
  }

  private async endPart(): Promise<void> {
    const part = Buffer.concat(this.filling);
    this.filling = [];
    this.fillingBytes = 0;
    if (this.kept.length < PARTS_IN_MEMORY) return void this.kept.push(part);
    if (!this.spill) {
      const path = join(tmpdir(), `mnemosyne-${randomUUID()}`);
      this.spill = { file: await open(path, 'ax+', 0o600), key: randomBytes(32) };
      await rm(path);
    }
    const sealed = seal(this.spill.key, part, PURPOSE);
    await this.spill.file.appendFile(sealed);
    this.spilledSizes.push(sealed.length);
  }
}
