import { execFileSync, spawn } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { extract } from '@/lib/reading/files/extract';
import { sheetJs } from '@/lib/reading/containers/sheet-js';
import { packageRoot } from '@/lib/platform/config/package-root';
import { office, pdf, relations, zip } from '@/test/support/sample-files';
import { eml, mbox } from '@/test/support/sample-mail';
import { scannedPdf } from '@/test/support/sample-scans';
import { temporaryFolder } from '@/test/support/server';
import { alternate, judge, median, printTable } from './measure';

interface Reading {
  ms: number;
  chars: number;
}

const line = (index: number): string => `Entry ${index} says that the ferry leaves the north quay at dusk`;
const each = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index));
const joined = (count: number, make: (index: number) => string): string => each(count, make).join('');

function xls(count: number): Buffer {
  const { utils, write } = sheetJs;
  return write(utils.book_new(utils.aoa_to_sheet(each(count, (row) => [row, line(row)]))), {
    type: 'buffer',
    bookType: 'xls',
  }) as Buffer;
}

/** The smaller count for each kind of file, and how to make one with any count. */
const GROWING: Record<string, [number, (count: number) => Buffer | string | Promise<Buffer>]> = {
  'PDF pages': [300, (count) => pdf(each(count, line))],
  'scanned pages': [3, (count) => scannedPdf(each(count, (index) => `Sheet ${index} of the ferry log`))],
  'DOCX table rows': [
    3000,
    (count) =>
      office('word/document.xml', {
        'word/document.xml': `<w:tbl>${joined(count, (row) => `<w:tr><w:tc><w:tcPr><w:vMerge w:val="${row % 3 ? 'continue' : 'restart'}"/></w:tcPr><w:p><w:r><w:t>${row % 3 ? '' : row}</w:t></w:r></w:p></w:tc><w:tc><w:p><w:r><w:t>${line(row)}</w:t></w:r></w:p></w:tc></w:tr>`)}</w:tbl>`,
      }),
  ],
  'XLSX rows': [
    20_000,
    (count) =>
      office('xl/workbook.xml', {
        'xl/workbook.xml': '<sheet name="A" r:id="r0"/>',
        'xl/_rels/workbook.xml.rels': relations({ 'a.xml': 'worksheet' }),
        'xl/a.xml':
          joined(count, (row) => `<row><c><v>${row}</v></c><c t="str"><v>${line(row)}</v></c></row>`) +
          joined(count / 2, (pair) => `<mergeCell ref="A${2 * pair + 1}:A${2 * pair + 2}"/>`),
      }),
  ],
  'PPTX slides': [
    200,
    (count) =>
      office('ppt/presentation.xml', {
        'ppt/presentation.xml': joined(count, (slide) => `<p:sldId r:id="r${slide}"/>`),
        'ppt/_rels/presentation.xml.rels': relations(
          Object.fromEntries(each(count, (slide) => [`${slide}.xml`, 'slide'])),
        ),
        ...Object.fromEntries(
          each(count, (slide) => [`ppt/${slide}.xml`, `<p:sp><a:p><a:t>${line(slide)}</a:t></a:p></p:sp>`]),
        ),
      }),
  ],
  'XLS rows': [5000, xls],
  'ODS rows': [
    10_000,
    (count) =>
      zip({
        mimetype: 'application/vnd.oasis.opendocument.spreadsheet',
        'content.xml': joined(
          count,
          (row) =>
            `<table:table-row><table:table-cell><text:p>${line(row)}</text:p></table:table-cell></table:table-row>`,
        ),
      }),
  ],
  'RTF paragraphs': [
    5000,
    (count) => `{\\rtf1 ${joined(count, (index) => `${line(index)}{\\super 2}\\par `)}}`,
  ],
  'HTML table rows': [
    10_000,
    (count) =>
      `<html><table>${joined(count, (row) => `<tr>${row % 2 ? '' : `<td rowspan=2>${row}`}<td>${line(row)}`)}</table>`,
  ],
  'XML records': [
    20_000,
    (count) =>
      `<?xml version="1.0"?><log>${joined(count, (index) => `<entry id="${index}"><text>${line(index)}</text></entry>`)}</log>`,
  ],
  'MBOX messages': [500, (count) => mbox(each(count, (index) => eml(`Log ${index}`, line(index))))],
  'ZIP entries': [
    1000,
    (count) => zip(Object.fromEntries(each(count, (index) => [`${index}.txt`, line(index)]))),
  ],
};

async function readOurs(bytes: Buffer): Promise<Reading> {
  const started = performance.now();
  const { chunks } = await extract({ filename: '', bytes });
  return { ms: performance.now() - started, chars: chunks.reduce((sum, { text }) => sum + text.length, 0) };
}

/** The median time of each side after one reading to warm up, and how much text it gave. */
async function race<Name extends string>(sides: Record<Name, () => Promise<Reading>>): Promise<Reading[]> {
  for (const read of Object.values<() => Promise<Reading>>(sides)) await read();
  return Object.values<Reading[]>(await alternate(sides, (read) => read())).map((rounds) => ({
    ms: median(rounds.map(({ ms }) => ms)),
    chars: rounds[0]?.chars ?? 0,
  }));
}

async function benchGrowth(): Promise<void> {
  const rows: Record<
    string,
    { count: number; ms: number; 'ms for ten times as many': number; ratio: number }
  > = {};
  for (const [name, [count, make]] of Object.entries(GROWING)) {
    const [few, many] = [Buffer.from(await make(count)), Buffer.from(await make(10 * count))];
    const [small, large] = (await race({ few: () => readOurs(few), many: () => readOurs(many) })) as [
      Reading,
      Reading,
    ];
    if (large.chars < 9 * small.chars)
      throw new Error(`Ten times the ${name} did not give ten times the text.`);
    rows[name] = { count, ms: small.ms, 'ms for ten times as many': large.ms, ratio: large.ms / small.ms };
  }
  printTable('Reading', rows);
  judge(
    'the slowest growth for ten times as many',
    Math.max(...Object.values(rows).map(({ ratio }) => ratio)),
    'at most',
    12,
  );
}

async function benchAgainstMarkitdown(documents: string): Promise<void> {
  execFileSync(process.execPath, [join(packageRoot(), 'scripts', 'bench-peers.mjs'), 'markitdown'], {
    stdio: 'inherit',
  });
  const peers = join(packageRoot(), 'bench', 'peers');
  const [python, script] = [
    join(peers, '.venv-markitdown', 'bin', 'python'),
    join(peers, 'markitdown_peer.py'),
  ];
  const folder = temporaryFolder();
  execFileSync(python, [script, 'write', folder], { stdio: 'inherit' });
  const peer = spawn(python, [script, 'read'], { stdio: ['pipe', 'pipe', 'inherit'] });
  const answers = createInterface({ input: peer.stdout })[Symbol.asyncIterator]();
  const readTheirs = async (path: string): Promise<Reading> => {
    peer.stdin.write(`${path}\n`);
    return JSON.parse((await answers.next()).value as string) as Reading;
  };

  const rows: Record<string, { 'our ms': number; "markitdown's ms": number; 'theirs over ours': number }> =
    {};
  const paths = [folder, documents]
    .filter(existsSync)
    .flatMap((at) => readdirSync(at).map((name) => join(at, name)));
  for (const path of paths.filter((name) => /(?<!image-only)\.(pdf|docx|xlsx|pptx)$/.test(name))) {
    const bytes = readFileSync(path);
    const [ours, theirs] = (await race({ ours: () => readOurs(bytes), theirs: () => readTheirs(path) })) as [
      Reading,
      Reading,
    ];
    // markitdown pads its tables and adds Markdown, so it is always the longer.
    if (ours.chars < theirs.chars / 4) throw new Error(`We read far less of ${path} than markitdown did.`);
    rows[basename(path)] = {
      'our ms': ours.ms,
      "markitdown's ms": theirs.ms,
      'theirs over ours': theirs.ms / ours.ms,
    };
  }
  peer.stdin.end();
  rmSync(folder, { recursive: true });
  printTable('File', rows);
  judge(
    "markitdown's time over ours, at its lowest",
    Math.min(...Object.values(rows).map((row) => row['theirs over ours'])),
    'at least',
    1,
  );
}

/** Also takes the files in a folder named `documents` beside SciFact's. */
export async function benchFormats(folder = ''): Promise<void> {
  await benchGrowth();
  await benchAgainstMarkitdown(join(dirname(resolve(folder)), 'documents'));
}
