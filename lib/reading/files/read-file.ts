import { extname } from 'node:path';
import {
  PASSWORD_PROTECTED,
  UnreadableFile,
  unsupported,
  type Block,
  type ReadContext,
  type SourceFile,
} from '@/lib/reading/blocks/document';
import { ZipArchive } from '@/lib/reading/containers/zip-archive';
import { Relations } from '@/lib/reading/office/office-relations';
import { decodeText } from '@/lib/reading/text/decode-text';
import {
  COMPOUND_FORMATS,
  PACKED_FORMATS,
  RAW_FORMATS,
  TEXT_FORMATS,
  type Format,
  type RawFile,
} from './format-table';

export interface Reading {
  format: string;
  encoding?: string;
  blocks: Iterable<Block>;
}

const MAX_HEADER_BYTES = 65_536;
const UTF8_MARK = '\xef\xbb\xbf';

const OTHER_ARCHIVE = /^(\p{Cc}\x8b\p{Cc}|7z\xbc\xaf|Rar!\p{Cc}|\xfd7zXZ|BZh\d1AY|.{257}ustar[\0 ])/su;
const OTHER_PICTURE = /^(BM....\0\0\0\0|....ftyp(hei|mif|avif))/s;

/** None, unless every line up to the first blank one is a header. */
function mailHeaders(bytes: Buffer, start: string): Map<string, string> {
  const from = start.startsWith(UTF8_MARK) ? UTF8_MARK.length : 0;
  if (!/^[\w-]+:/.test(start.slice(from))) return new Map();
  const [head = ''] = bytes.toString('latin1', from, MAX_HEADER_BYTES).split(/\r?\n\r?\n/, 1);
  const lines = head
    .trimEnd()
    .split(/\r?\n(?![ \t])/)
    .map((line) => /^([!-9;-~]+):\s*([^]*)/.exec(line));
  return new Map(
    lines.every((line) => line !== null)
      ? lines.map(([, name = '', value = '']) => [name.toLowerCase(), value])
      : [],
  );
}

/** Mail from an old Mac ends its lines with CR alone. */
function withLineFeeds(bytes: Buffer): Buffer {
  const oldMac = /^(From |[\w-]+: )[^\n\0]*\r[\w-]+: [^\n\0]*$/.test(bytes.toString('latin1', 0, 1024));
  return oldMac ? Buffer.from(bytes.toString('latin1').replace(/\r\n?/g, '\n'), 'latin1') : bytes;
}

async function readAs<File>(
  formats: Format<File>[],
  file: File,
  context: ReadContext,
): Promise<Reading | undefined> {
  const [format, , read] = formats.find(([, test]) => test(file)) ?? [];
  return format && read ? { format, blocks: await read(file, context) } : undefined;
}

async function readPacked(file: RawFile, context: ReadContext): Promise<Reading> {
  const zip = await ZipArchive.open(file.bytes, context);
  const [main = ''] = (await Relations.of(zip, '')).parts('officeDocument');
  const mimetype = zip.has('mimetype') ? (await zip.read('mimetype')).toString('latin1', 0, 100).trim() : '';
  const reading = await readAs(PACKED_FORMATS, { zip, main, mimetype }, context);
  if (!reading) throw unsupported('another kind of office file', 'Save it as DOCX, XLSX, PPTX or PDF.');
  return reading;
}

async function readCompound(file: RawFile, context: ReadContext): Promise<Reading> {
  const streams = (await import('@/lib/reading/containers/sheet-js')).topStreams(file.bytes);
  const reading = await readAs(COMPOUND_FORMATS, { ...file, streams }, context);
  if (reading) return reading;
  if (file.bytes.includes('EncryptedPackage', 0, 'utf16le')) throw new UnreadableFile(PASSWORD_PROTECTED);
  if (streams.has('powerpoint document'))
    throw unsupported('an old PowerPoint file (PPT)', 'Save it as PPTX or PDF.');
  throw new UnreadableFile(
    'This old Office file is damaged, or of a kind that is not supported. Save it as DOCX, XLSX or PPTX.',
  );
}

/** The content decides the format. The name decides only between kinds of text. */
export async function readFile(
  { bytes: sent, filename, encoding }: SourceFile,
  context: ReadContext,
): Promise<Reading> {
  if (sent.length === 0) throw new UnreadableFile('The file is empty, so it has no text.');
  const bytes = withLineFeeds(sent);
  const start = bytes.toString('latin1', 0, 1024);
  const file = {
    bytes,
    start,
    extension: extname(filename.trim()).slice(1).toLowerCase(),
    headers: mailHeaders(bytes, start),
  };
  if (start.startsWith('PK\x03\x04') || start.startsWith('PK\x05\x06')) return readPacked(file, context);
  if (start.startsWith('\xd0\xcf\x11\xe0')) return readCompound(file, context);
  const reading = await readAs(RAW_FORMATS, file, context);
  if (reading) return reading;
  if (OTHER_ARCHIVE.test(start))
    throw unsupported('an archive other than ZIP', 'Unpack it, and send the files inside.');
  if (OTHER_PICTURE.test(start)) throw unsupported('a BMP, HEIC or AVIF picture', 'Save it as PNG or JPEG.');
  const decoded = decodeText(bytes, encoding);
  if (!decoded)
    throw unsupported(
      'a binary file',
      'Send a document, a spreadsheet, slides, a mail, a picture, a ZIP archive or text. If it is text, send it with its `encoding`, such as utf-16le.',
    );
  return {
    ...((await readAs(TEXT_FORMATS, { ...file, text: decoded.text }, context)) as Reading),
    encoding: decoded.encoding,
  };
}
