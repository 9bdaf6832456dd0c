import { deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { PdfDocument } from '@/lib/reading/pdf/pdf-document';
import { Pdfium } from '@/lib/reading/pdf/pdfium';
import { pdfFile } from './sample-files';

const HELVETICA = '<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>';
const stream = (text: string, entries = '') =>
  `<<${entries}/Length ${text.length}>>\nstream\n${text}\nendstream`;

/** One small page that runs `content`, with the font /F. `more` are objects from number 5 on. */
export function drawnPdf(
  content: string,
  { font = HELVETICA, page = '', catalogue = '', more = [] as (string | [string, string?])[] } = {},
) {
  return pdfFile([
    `<</Type/Catalog/Pages 2 0 R${catalogue}>>`,
    '<</Type/Pages/Count 1/Kids[3 0 R]>>',
    `<</Type/Page/Parent 2 0 R/MediaBox[0 0 300 100]/Contents 4 0 R/Resources<</Font<</F${font}>>>>${page}>>`,
    stream(content),
    ...more.map((each) => (Array.isArray(each) ? stream(...each) : each)),
  ]);
}

let pdfium: Pdfium | undefined;

/** A picture of a line of print. It is drawn by PDFium, which has fonts of its own. */
export async function picture(text: string) {
  const pdf = new PdfDocument(
    (pdfium ??= await Pdfium.load()),
    drawnPdf(`BT /F 14 Tf 20 50 Td (${text}) Tj ET`),
  );
  const { width, height, pixels } = pdf.render(0);
  pdf.close();
  return sharp(pixels, { raw: { width, height, channels: 1 } });
}

/** A PDF with a picture of each text on a page, and `stamp` as the page's only real text. */
export async function scannedPdf(texts: string[], stamp = '') {
  const objects = [
    '<</Type/Catalog/Pages 2 0 R>>',
    `<</Type/Pages/Count ${texts.length}/Kids[${texts.map((_, at) => `${3 + 3 * at} 0 R`).join(' ')}]>>`,
  ];
  for (const text of texts) {
    const { data, info } = await (
      await picture(text)
    )
      .greyscale()
      .raw()
      .toBuffer({ resolveWithObject: true });
    const at = objects.length;
    objects.push(
      `<</Type/Page/Parent 2 0 R/MediaBox[0 0 300 100]/Contents ${at + 2} 0 R/Resources<</XObject<</I ${at + 3} 0 R>>/Font<</F${HELVETICA}>>>>>>`,
      stream(`q 300 0 0 100 0 0 cm /I Do Q${stamp && ` BT /F 10 Tf 20 10 Td (${stamp}) Tj ET`}`),
      stream(
        deflateSync(data).toString('latin1'),
        `/Subtype/Image/Width ${info.width}/Height ${info.height}/ColorSpace/DeviceGray/BitsPerComponent 8/Filter/FlateDecode`,
      ),
    );
  }
  return pdfFile(objects);
}
