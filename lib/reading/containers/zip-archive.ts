import { isUtf8 } from 'node:buffer';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { LIMITS, MIB } from '@/lib/platform/config/limits';
import { damaged, PASSWORD_PROTECTED, UnreadableFile, type ReadContext } from '@/lib/reading/blocks/document';
import { xmlElements, type Element } from './xml-tree';

export interface ZipEntry {
  /** Only ever text: nothing is unpacked to disk. */
  name: string;
  entry: yauzl.Entry;
}

function nameOf(entry: yauzl.Entry): string {
  const raw = entry.fileNameRaw;
  // macOS and Linux write UTF-8 without saying so.
  const name = isUtf8(raw)
    ? raw.toString()
    : yauzl.getFileNameLowLevel(entry.generalPurposeBitFlag, raw, entry.extraFields, false);
  return name.replaceAll('\\', '/');
}

async function* untilDamaged<T>(fromLibrary: AsyncIterable<T>): AsyncGenerator<T> {
  try {
    yield* fromLibrary;
  } catch {
    damaged();
  }
}

/** A ZIP file, which Office files, OpenDocument files and EPUBs also are. */
export class ZipArchive {
  private readonly byName: Map<string, ZipEntry>;

  private constructor(
    private readonly zip: yauzl.ZipFile,
    readonly entries: ZipEntry[],
  ) {
    this.byName = new Map(entries.map((each) => [each.name.toLowerCase(), each]));
  }

  /** Counts the sizes that the entries declare, before anything is unpacked. yauzl fails one that turns out larger. */
  static async open(bytes: Buffer, context: ReadContext): Promise<ZipArchive> {
    // Left to decode the names, yauzl would refuse the whole archive for one such as "../a".
    const zip = await yauzl.fromBufferPromise(bytes, { decodeStrings: false }).catch(damaged);
    context.unpack(zip.entryCount, 0);
    const entries = [];
    for await (const entry of untilDamaged(zip.eachEntry())) {
      context.unpack(0, entry.uncompressedSize);
      entries.push({ name: nameOf(entry), entry });
    }
    return new ZipArchive(zip, entries);
  }

  has(name: string): boolean {
    return this.byName.has(name.toLowerCase());
  }

  async read(named: string | ZipEntry): Promise<Buffer> {
    const entry = this.find(named);
    if (entry.uncompressedSize > LIMITS.uploadBytes)
      throw new UnreadableFile(
        `It unpacks to more than the limit of ${LIMITS.uploadBytes / MIB} MiB for one file.`,
      );
    const pieces = [];
    for await (const piece of this.pieces(entry)) pieces.push(piece);
    return Buffer.concat(pieces);
  }

  /** As `xmlElements`, for a part that may be large. */
  elements(part: string, names: string[], starts?: string[]): AsyncGenerator<Element> {
    return xmlElements(this.pieces(this.find(part)), names, starts);
  }

  /** The same as a list, for a part that is small or absent. */
  async all(part: string | undefined, ...names: string[]): Promise<Element[]> {
    const found = [];
    if (part && this.has(part)) for await (const element of this.elements(part, names)) found.push(element);
    return found;
  }

  private find(named: string | ZipEntry): yauzl.Entry {
    const found = typeof named === 'string' ? this.byName.get(named.toLowerCase()) : named;
    if (!found) return damaged();
    return found.entry;
  }

  private async *pieces(entry: yauzl.Entry): AsyncGenerator<Buffer> {
    if (entry.isEncrypted()) throw new UnreadableFile(PASSWORD_PROTECTED);
    if (!entry.canDecodeFileData())
      throw new UnreadableFile(
        'It is compressed by a method that is not supported. Pack it again with Deflate.',
      );
    let checksum = 0;
    const stream: AsyncIterable<Buffer> = await this.zip.openReadStreamPromise(entry).catch(damaged);
    for await (const piece of untilDamaged(stream)) {
      checksum = crc32(piece, checksum);
      yield piece;
    }
    if (checksum !== entry.crc32) damaged();
  }
}

/** A ZIP file, with what says which kind it is. */
export interface PackedFile {
  zip: ZipArchive;
  /** An Office file's main part. */
  main: string;
  /** What an OpenDocument file or an EPUB says that it is. */
  mimetype: string;
}
