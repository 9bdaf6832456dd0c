import { UnreadableFile, type Block, type ReadContext, type Scan } from '@/lib/reading/blocks/document';
import { readPlainText } from '@/lib/reading/text/plain-text';
import type { Glyph } from './line';
import { pageText } from './line-text';
import { PdfDocument, type PdfPage } from './pdf-document';
import { Pdfium } from './pdfium';
import { fillingAsSeen, fillingByStem, gapsIn } from './unknown-glyphs';

/** A page of pictures with no more text than this is a scan with stamps on it. A wide one is more often a slide. */
const STAMP_CHARS = { upright: 600, wide: 100 };

let loaded: Pdfium | undefined;

/** The parser would show the pages that a cut file still has, and the rest would go missing without a word. */
function isCutShort(bytes: Buffer): boolean {
  const end = bytes.lastIndexOf('%%EOF');
  return end < 0 ? !bytes.subarray(-1024).includes('startxref') : bytes.includes(' obj', end);
}

/** One word that gives an unknown glyph away settles it for the file. Failing that, OCR looks once, and `known` gets '' if it sees nothing. */
async function textOf(
  { lines }: PdfPage,
  scan: Scan,
  known: Map<string | undefined, string>,
  context: ReadContext,
): Promise<string> {
  const gaps = gapsIn(lines);
  for (const gap of gaps) {
    const filling = known.get(gap.glyph.unknown) || fillingByStem(gap);
    if (filling) known.set(gap.glyph.unknown, filling);
  }
  const unseen = gaps.filter(({ glyph }) => !known.has(glyph.unknown));
  const [seen = ''] = unseen.length > 0 ? await context.recognise([{ ...scan, optional: true }]) : [];
  for (const gap of unseen)
    known.set(gap.glyph.unknown, known.get(gap.glyph.unknown) || (fillingAsSeen(gap, seen) ?? ''));
  const lost = new Set(gaps.map(({ glyph }) => glyph).filter(({ unknown }) => !known.get(unknown)));
  if (lost.size > 0)
    context.warn(`${scan.name} has letters that its font does not name, which are shown as \ufffd`);
  return pageText(lines, (glyph: Glyph) =>
    glyph.unknown ? known.get(glyph.unknown) || (lost.has(glyph) ? '\ufffd' : glyph.text) : glyph.text,
  );
}

async function readPages(pdf: PdfDocument, context: ReadContext): Promise<Block[]> {
  const known = new Map<string | undefined, string>();
  const pages: { text: string; notes: string[]; scan?: Scan }[] = [];
  for (let index = 0; index < pdf.pageCount; index++) {
    const scan = { name: `page ${index + 1}`, render: async () => pdf.render(index) };
    const page = pdf.readPage(index);
    const text = page && !page.garbled ? await textOf(page, scan, known, context) : '';
    const hasText = /[\p{L}\p{N}]/u.test(text);
    if (!page) context.warn(`${scan.name} is damaged`);
    else if (page.blank && page.notes.length === 0)
      context.warn(`${scan.name} has no readable text, and looks blank`);
    const needsOcr =
      page &&
      !page.blank &&
      (!hasText || (page.pictured && text.length < STAMP_CHARS[page.upright ? 'upright' : 'wide']));
    pages.push({
      text,
      notes: page?.notes ?? [],
      scan: needsOcr ? { ...scan, optional: hasText, stamped: hasText } : undefined,
    });
  }

  const scanned = pages.filter((page) => page.scan);
  const recognised = await context.recognise(scanned.map(({ scan }) => scan as Scan));
  for (const [index, page] of scanned.entries()) {
    // OCR also sees the text that the page has, which is more exact as it was.
    const own = new Set(page.text.split(/\s+/));
    const isNew = (line: string): boolean => {
      const words = line.split(' ');
      return !line || words.filter((word) => own.has(word)).length < 0.6 * words.length;
    };
    page.text += `\n${(recognised[index] ?? '').split('\n').filter(isNew).join('\n')}`;
  }
  return pages.flatMap(({ text, notes }, index) =>
    [...readPlainText(text), ...notes.map((note) => ({ text: note }))].map((block) => ({
      ...block,
      location: { page: index + 1 },
    })),
  );
}

const CRASHED = 'The reader crashed on this PDF, which may be damaged. Print it to a new PDF, and send that.';

export async function readPdf(bytes: Buffer, context: ReadContext): Promise<Block[]> {
  if (isCutShort(bytes))
    throw new UnreadableFile('The PDF is cut short. Download or export it again, and send the whole file.');
  let pdf;
  try {
    pdf = new PdfDocument((loaded ??= await Pdfium.load()), bytes);
    if (pdf.isDynamicForm)
      context.warn('the form is of a kind (XFA) whose text only Adobe Reader shows; print it to a new PDF');
    const blocks = [await readPages(pdf, context)];
    for (const { name, load } of pdf.attachments)
      blocks.push(await context.readInner({ name, noun: 'attachment', load }));
    return blocks.flat();
  } catch (error) {
    if (!(error instanceof WebAssembly.RuntimeError)) throw error;
    // PDFium has crashed on this file, and its memory cannot be trusted with another.
    [loaded, pdf] = [undefined, undefined];
    throw new UnreadableFile(CRASHED, { cause: error });
  } finally {
    pdf?.close();
  }
}
