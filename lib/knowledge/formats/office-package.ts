import { posix } from 'node:path';
import { Parser } from 'htmlparser2';
import iconv from 'iconv-lite';
import yauzl from 'yauzl';
import { LIMITS, MIB } from '@/lib/platform/config/limits';
import { PASSWORD_PROTECTED, UnreadableFile } from './document';

/** Names are given without their namespace prefix, which each program picks for itself. */
export interface XmlVisitor {
  open?(name: string, attributes: Record<string, string>): void;
  text?(text: string, parent: string): void;
  close?(name: string): void;
}

export interface Relation {
  type: string;
  part: string;
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

export function relationId(attributes: Record<string, string>): string {
  return Object.entries(attributes).find(([name]) => name.endsWith(':id'))?.[1] ?? '';
}

/** The ZIP of XML parts that DOCX, XLSX and PPTX files are (ECMA-376, part 2). */
export class OfficePackage {
  private constructor(
    private readonly zip: yauzl.ZipFile,
    private readonly entries: Map<string, yauzl.Entry>,
  ) {}

  static async open(bytes: Buffer): Promise<OfficePackage> {
    const zip = await yauzl.fromBufferPromise(bytes);
    const entries = new Map<string, yauzl.Entry>();
    let unpacked = 0;
    for await (const entry of zip.eachEntry()) {
      if (entry.isEncrypted()) throw new UnreadableFile(PASSWORD_PROTECTED);
      // yauzl fails a part that turns out larger than it declared.
      if ((unpacked += entry.uncompressedSize) > LIMITS.unpackedBytes) {
        throw new UnreadableFile(
          `The file unpacks to more than the limit of ${LIMITS.unpackedBytes / MIB} MiB. Split it into smaller files.`,
        );
      }
      entries.set(entry.fileName.toLowerCase(), entry);
    }
    return new OfficePackage(zip, entries);
  }

  has(part: string): boolean {
    return this.entries.has(part.toLowerCase());
  }

  async visit(part: string, visitor: XmlVisitor): Promise<void> {
    const entry = this.entries.get(part.toLowerCase());
    if (!entry) throw new Error('A part is missing.');
    const path: string[] = [];
    // A fallback repeats, for older programs, what the element before it says.
    const shown = (): boolean => !path.includes('Fallback');
    const parser = new Parser(
      {
        onopentag(name, attributes) {
          path.push(localName(name));
          if (shown()) visitor.open?.(localName(name), attributes);
        },
        ontext: (text) => shown() && visitor.text?.(text, path.at(-1) ?? ''),
        onclosetag(name) {
          if (shown()) visitor.close?.(localName(name));
          path.pop();
        },
      },
      { xmlMode: true },
    );
    let decoder: ReturnType<typeof iconv.getDecoder> | undefined;
    for await (const piece of (await this.zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
      decoder ??= iconv.getDecoder((piece[0] ?? 0) >= 0xfe ? 'utf-16' : 'utf-8');
      parser.write(decoder.write(piece));
    }
    parser.end(decoder?.end());
  }

  /** By id. The package's own relations are those of the part ''. */
  async relationsOf(part: string): Promise<Map<string, Relation>> {
    const found = new Map<string, Relation>();
    const listing = posix.join(posix.dirname(part), '_rels', `${posix.basename(part)}.rels`);
    if (!this.has(listing)) return found;
    await this.visit(listing, {
      open(_name, { Id, Type = '', Target = '' }) {
        if (Id)
          found.set(Id, {
            type: posix.basename(Type),
            part: posix.resolve('/', posix.dirname(part), Target).slice(1),
          });
      },
    });
    return found;
  }

  async partsOfType(part: string, ...types: string[]): Promise<string[]> {
    return [...(await this.relationsOf(part)).values()]
      .filter((each) => types.includes(each.type) && this.has(each.part))
      .map((each) => each.part);
  }
}
