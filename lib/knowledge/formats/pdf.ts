import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { getDocumentProxy } from 'unpdf';
import { PASSWORD_PROTECTED, UnreadableFile, type Block } from './document';
import { readPlainText } from './plain-text';

const PARAGRAPH_GAP_LINES = 1.6;

/** The parser would show the pages that a cut file still has, and the rest would go missing without a word. */
function isCutShort(bytes: Buffer): boolean {
  const end = bytes.lastIndexOf('%%EOF');
  return end < 0 ? !bytes.subarray(-1024).includes('startxref') : bytes.includes(' obj', end);
}

export async function readPdf(bytes: Buffer): Promise<Block[]> {
  if (isCutShort(bytes))
    throw new UnreadableFile('The PDF is cut short. Download or export it again, and send the whole file.');
  // Chinese and Japanese PDFs often name a standard character map without including it.
  const cMapUrl = `${dirname(createRequire(import.meta.url).resolve('pdfjs-dist/package.json'))}/cmaps/`;
  const pdf = await getDocumentProxy(new Uint8Array(bytes), {
    cMapUrl,
    cMapPacked: true,
    verbosity: 0,
  }).catch((error: Error) => {
    throw error.name === 'PasswordException' ? new UnreadableFile(PASSWORD_PROTECTED) : error;
  });
  const blocks: Block[] = [];
  try {
    for (let number = 1; number <= pdf.numPages; number++) {
      const page = await pdf.getPage(number);
      let [text, lastY] = ['', NaN];
      for (const item of (await page.getTextContent()).items) {
        if (!('str' in item)) continue;
        const y = Number(item.transform[5]);
        if (
          item.str.trim() &&
          Math.abs(y - lastY) > PARAGRAPH_GAP_LINES * item.height &&
          !text.endsWith('-\n')
        )
          text += '\n\n';
        if (item.str.trim()) lastY = y;
        text += item.hasEOL ? `${item.str}\n` : item.str;
      }
      for (const block of readPlainText(text)) blocks.push({ ...block, location: { page: number } });
      page.cleanup();
    }
  } finally {
    await pdf.loadingTask.destroy();
  }
  if (!blocks.some(({ text }) => text.trim()))
    throw new UnreadableFile(
      'The PDF has no text, only pictures, as a scan does. Run it through OCR, and send the result.',
    );
  return blocks;
}
