import type { Block, ReadContext } from '@/lib/reading/blocks/document';
import { readZip } from '@/lib/reading/containers/zip';
import type { PackedFile } from '@/lib/reading/containers/zip-archive';
import { readMbox } from '@/lib/reading/mail/mbox';
import { readOdf } from '@/lib/reading/open-document/odf';
import { readCsv } from '@/lib/reading/sheets/csv';
import { readXlsx } from '@/lib/reading/sheets/xlsx';
import { readPptx } from '@/lib/reading/slides/pptx';
import { isJson, readJsonText } from '@/lib/reading/text/json';
import { readMarkdown } from '@/lib/reading/text/markdown';
import { readPlainText } from '@/lib/reading/text/plain-text';
import { readXml } from '@/lib/reading/text/xml';
import { readEpub } from '@/lib/reading/web/epub';
import { readHtml } from '@/lib/reading/web/html';
import { readDocx } from '@/lib/reading/word/docx';

type Reader<File> = (file: File, context: ReadContext) => Iterable<Block> | Promise<Iterable<Block>>;

/** The first row whose test passes reads the file. */
export type Format<File> = [name: string, test: (file: File) => boolean, read: Reader<File>];

export interface RawFile {
  bytes: Buffer;
  /** In lower case, without its dot. */
  extension: string;
  /** The first bytes, one character for each. */
  start: string;
  /** The names of the mail headers that it begins with, in lower case, and their values. */
  headers: Map<string, string>;
}

export interface CompoundFile extends RawFile {
  streams: Map<string, Buffer | undefined>;
}

export interface TextFile extends RawFile {
  text: string;
}

const rows = <File>(formats: Format<File>[]): Format<File>[] => formats;

// The large parsers load when first needed.
const pdf = () => import('@/lib/reading/pdf/pdf');
const doc = () => import('@/lib/reading/word/doc');
const image = () => import('@/lib/reading/pictures/image');
const mail = () => import('@/lib/reading/mail/mail');
const msg = () => import('@/lib/reading/mail/msg');
const notebook = () => import('@/lib/reading/web/notebook');
const rtf = () => import('@/lib/reading/word/rtf');
const xls = () => import('@/lib/reading/sheets/xls');

const SOURCE_CODE =
  /^(c|cc|cfg|conf|cpp|cs|css|go|h|hpp|ini|java|js|jsx|kt|log|lua|mjs|php|pl|ps1|py|r|rb|rs|scala|sh|sql|svelte|swift|tf|toml|ts|tsx|vue|yaml|yml)$/;
const HTML_START = /^\s*(<\?xml[^>]*>\s*)?(<!--[^]*?-->\s*)?<(!doctype html|html|head|body)[\s>]/i;
const NOTEBOOK_START = /^\s*\{\s*"(cells|metadata|nbformat\w*|worksheets)"\s*:/;

/** A note that merely begins with From and Subject is not one, unless its name says so. */
const isMail = ({ headers, extension }: RawFile): boolean =>
  /^(eml|mht|mhtml)$/.test(extension)
    ? headers.size > 0
    : ['mime-version', 'message-id', 'received', 'content-transfer-encoding'].some((name) =>
        headers.has(name),
      ) && ['from', 'subject', 'content-type'].some((name) => headers.has(name));

const isWebArchive = (file: RawFile): boolean =>
  isMail(file) &&
  (file.extension.startsWith('mht') ||
    (file.extension !== 'eml' &&
      !file.headers.has('to') &&
      /^multipart\/related/i.test(file.headers.get('content-type') ?? '')));

const isOdf = (kind: string) => (file: PackedFile) =>
  file.mimetype.startsWith(`application/vnd.oasis.opendocument.${kind}`);

export const RAW_FORMATS = rows<RawFile>([
  [
    'pdf',
    ({ start, extension }) =>
      /^(\xef\xbb\xbf)?\s*%PDF-\d/.test(start) || (extension === 'pdf' && start.includes('%PDF-')),
    async ({ bytes }, context) => (await pdf()).readPdf(bytes, context),
  ],
  [
    'image',
    ({ start }) => /^(\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP|II\*\0|MM\0\*)/s.test(start),
    async ({ bytes }, context) => (await image()).readImage(bytes, context),
  ],
  [
    'rtf',
    ({ start }) => /^(\xef\xbb\xbf)?\s*\{\\rtf/.test(start),
    async ({ bytes, start }) => (await rtf()).readRtf(bytes.subarray(start.indexOf('{'))),
  ],
  [
    'mbox',
    ({ start }) => /^(\xef\xbb\xbf)?From (- |.*\d:\d\d).*\r?\n[\w-]+:/.test(start),
    ({ bytes }, context) => readMbox(bytes, context),
  ],
  ['mhtml', isWebArchive, async ({ bytes }, context) => (await mail()).readMhtml(bytes, context)],
  ['eml', isMail, async ({ bytes }, context) => (await mail()).readEml(bytes, context)],
]);

export const PACKED_FORMATS = rows<PackedFile>([
  ['docx', ({ main }) => /document\d*\.xml$/.test(main) && !main.startsWith('visio/'), readDocx],
  ['xlsx', ({ main }) => main.endsWith('workbook.xml'), readXlsx],
  ['pptx', ({ main }) => main.endsWith('presentation.xml'), readPptx],
  ['odt', isOdf('text'), ({ zip }, context) => readOdf(zip, 'odt', context)],
  ['ods', isOdf('spreadsheet'), ({ zip }, context) => readOdf(zip, 'ods', context)],
  ['odp', isOdf('presentation'), ({ zip }, context) => readOdf(zip, 'odp', context)],
  ['epub', ({ mimetype }) => mimetype.startsWith('application/epub'), readEpub],
  ['zip', ({ zip, main, mimetype }) => !main && !mimetype && !zip.has('[Content_Types].xml'), readZip],
]);

export const COMPOUND_FORMATS = rows<CompoundFile>([
  [
    'doc',
    ({ streams }) => streams.has('worddocument'),
    async ({ bytes }, context) => (await doc()).readDoc(bytes, context),
  ],
  [
    'xls',
    ({ streams }) => streams.has('workbook') || streams.has('book'),
    async ({ streams }) =>
      (await xls()).readXls(streams.get('workbook') ?? streams.get('book') ?? Buffer.alloc(0)),
  ],
  [
    'msg',
    ({ streams }) => [...streams.keys()].some((name) => name.startsWith('__substg1.0_')),
    async ({ bytes }, context) => (await msg()).readMsg(bytes, context),
  ],
]);

export const TEXT_FORMATS = rows<TextFile>([
  ['code', ({ extension }) => SOURCE_CODE.test(extension), ({ text }) => readPlainText(text)],
  ['markdown', ({ extension }) => /^(md|markdown|mdx)$/.test(extension), ({ text }) => readMarkdown(text)],
  [
    'html',
    ({ extension, text }) => /^x?html?$/.test(extension) || HTML_START.test(text.slice(0, 4096)),
    ({ text, extension }) => readHtml(text, { xhtml: extension === 'xhtml' }),
  ],
  [
    'xls',
    ({ text }) => /^\s*<\?xml[^]*<(\w+:)?Workbook[^>]*office:spreadsheet/.test(text.slice(0, 4096)),
    async ({ text }) => (await xls()).readXls(text),
  ],
  [
    'xml',
    ({ extension, text }) =>
      /^\s*<\?xml\s/.test(text.slice(0, 100)) || (extension === 'xml' && /^\s*</.test(text)),
    ({ text }) => readXml(text),
  ],
  ['csv', ({ extension }) => /^(csv|tsv|tab|xls)$/.test(extension), ({ text }) => readCsv(text)],
  [
    'notebook',
    ({ extension, text }) =>
      extension === 'ipynb' || (NOTEBOOK_START.test(text) && /"nbformat"\s*:\s*\d/.test(text)),
    async ({ text }) => (await notebook()).readNotebook(text),
  ],
  ['json', ({ text }) => isJson(text), ({ text }) => readJsonText(text)],
  [
    'markdown',
    ({ extension, text }) => extension !== 'txt' && /^#{1,6} \S/m.test(text),
    ({ text }) => readMarkdown(text),
  ],
  ['text', () => true, ({ text }) => readPlainText(text)],
]);
