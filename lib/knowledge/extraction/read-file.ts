import { extname } from 'node:path';
import { readCsv } from '@/lib/knowledge/formats/csv';
import { readHtml } from '@/lib/knowledge/formats/html';
import { isJson, readJsonText } from '@/lib/knowledge/formats/json';
import { readMarkdown } from '@/lib/knowledge/formats/markdown';
import { readPlainText } from '@/lib/knowledge/formats/plain-text';
import { readPptx } from '@/lib/knowledge/formats/pptx';
import { readXlsx } from '@/lib/knowledge/formats/xlsx';
import { decodeText } from '@/lib/knowledge/formats/decode-text';
import {
  PASSWORD_PROTECTED,
  UnreadableFile,
  unsupported,
  type Block,
  type SourceFile,
} from '@/lib/knowledge/formats/document';
import { OfficePackage } from '@/lib/knowledge/formats/office-package';

export interface Reading {
  format: string;
  encoding?: string;
  blocks: Iterable<Block>;
}

const SIGNATURES: [RegExp, string, string?][] = [
  [
    /^(\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP|II\*\0|MM\0\*)/s,
    'a picture',
    'Run it through OCR, and send the text.',
  ],
  [
    /^(\p{Cc}\x8b\p{Cc}|7z\xbc\xaf|Rar!\p{Cc}|\xfd7zXZ)/u,
    'an archive',
    'Unpack it, and send the files inside.',
  ],
  [/^\{\\rtf/, 'an RTF file', 'Save it as DOCX or PDF.'],
];
const SOURCE_CODE =
  /^(c|cc|cfg|conf|cpp|cs|css|go|h|hpp|ini|java|js|jsx|kt|log|lua|mjs|php|pl|ps1|py|r|rb|rs|scala|sh|sql|svelte|swift|tf|toml|ts|tsx|vue|xml|yaml|yml)$/;
const HTML_START = /^\s*(<\?xml[^>]*>\s*)?(<!--[^]*?-->\s*)?<(!doctype html|html|head|body)[\s>]/i;

async function readOffice(bytes: Buffer): Promise<Reading> {
  const office = await OfficePackage.open(bytes);
  const [main = ''] = await office.partsOfType('', 'officeDocument');
  if (/document\d*\.xml$/.test(main))
    return {
      format: 'docx',
      blocks: await (await import('@/lib/knowledge/formats/docx')).readDocx(bytes, office, main),
    };
  if (main.endsWith('workbook.xml')) return { format: 'xlsx', blocks: await readXlsx(office, main) };
  if (main.endsWith('presentation.xml')) return { format: 'pptx', blocks: await readPptx(office, main) };
  if (main || office.has('mimetype'))
    throw unsupported('another kind of office file', 'Save it as DOCX, XLSX, PPTX or PDF.');
  throw unsupported('an archive', 'Unpack it, and send the files inside.');
}

function readText(text: string, extension: string): Reading {
  if (SOURCE_CODE.test(extension)) return { format: 'code', blocks: readPlainText(text) };
  if (/^(md|markdown|mdx)$/.test(extension)) return { format: 'markdown', blocks: readMarkdown(text) };
  if (/^x?html?$/.test(extension) || HTML_START.test(text.slice(0, 4096)))
    return { format: 'html', blocks: readHtml(text) };
  if (/^(csv|tsv|tab|xls)$/.test(extension)) return { format: 'csv', blocks: readCsv(text) };
  if (isJson(text)) return { format: 'json', blocks: readJsonText(text) };
  if (extension !== 'txt' && /^#{1,6} \S/m.test(text))
    return { format: 'markdown', blocks: readMarkdown(text) };
  return { format: 'text', blocks: readPlainText(text) };
}

/** The content decides the format. The name decides only between kinds of text. The large parsers load when first needed. */
export async function readFile({ bytes, filename, encoding }: SourceFile): Promise<Reading> {
  const start = bytes.toString('latin1', 0, 1024);
  const extension = extname(filename.trim()).slice(1).toLowerCase();
  if (/^(\xef\xbb\xbf)?\s*%PDF-\d/.test(start) || (extension === 'pdf' && start.includes('%PDF-'))) {
    return { format: 'pdf', blocks: await (await import('@/lib/knowledge/formats/pdf')).readPdf(bytes) };
  }
  if (start.startsWith('PK\x03\x04')) return readOffice(bytes);
  if (start.startsWith('\xd0\xcf\x11\xe0')) {
    if (bytes.includes(Buffer.from('EncryptedPackage', 'utf16le')))
      throw new UnreadableFile(PASSWORD_PROTECTED);
    throw unsupported('an old Office file (DOC, XLS or PPT)', 'Save it as DOCX, XLSX or PPTX.');
  }
  const known = SIGNATURES.find(([signature]) => signature.test(start));
  if (known) throw unsupported(known[1], known[2]);
  const decoded = decodeText(bytes, encoding);
  if (!decoded) throw unsupported('a binary file');
  return { ...readText(decoded.text, extension), encoding: decoded.encoding };
}
