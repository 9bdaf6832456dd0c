import sharp from 'sharp';
import { LIMITS } from '@/lib/platform/config/limits';
import { UnreadableFile, type Block, type GreyImage, type ReadContext } from '@/lib/reading/blocks/document';
import { readPlainText } from '@/lib/reading/text/plain-text';
import { OCR_PIXELS, tooManyPixels } from './scan-size';

/** Text from a screen is too small for OCR until it is enlarged. */
const MAX_ENLARGEMENT = 2;
const SMALL_PIXELS = 2_500_000;

sharp.cache(false);

function damaged(): never {
  throw new UnreadableFile(
    'This is a picture that is damaged or cut short. Check that it opens, and send it again.',
  );
}

async function render(bytes: Buffer, page: number): Promise<GreyImage> {
  const image = sharp(bytes, { page, limitInputPixels: false, autoOrient: true, failOn: 'truncated' });
  const { width, height } = (await image.metadata().catch(damaged)).autoOrient;
  if (width * height > LIMITS.imagePixels) throw new UnreadableFile(tooManyPixels);
  const scale =
    width * height < SMALL_PIXELS ? MAX_ENLARGEMENT : Math.min(1, Math.sqrt(OCR_PIXELS / (width * height)));
  const { data, info } = await image
    .flatten({ background: 'white' })
    .resize({ width: Math.ceil(width * scale) })
    .greyscale()
    .raw()
    .toBuffer({ resolveWithObject: true })
    .catch(damaged);
  return { width: info.width, height: info.height, pixels: data };
}

/** Reads a picture by OCR: every page of a TIFF, and the first frame of an animation. */
export async function readImage(bytes: Buffer, context: ReadContext): Promise<Block[]> {
  const {
    format,
    pages = 1,
    width,
    height,
  } = await sharp(bytes, { limitInputPixels: false }).metadata().catch(damaged);
  if (width * height > LIMITS.imagePixels) throw new UnreadableFile(tooManyPixels);
  const count = format === 'tiff' ? pages : 1;
  // A single picture that cannot be decoded fails with its own reason.
  const only = count === 1 ? await render(bytes, 0) : undefined;
  const texts = await context.recognise(
    Array.from({ length: count }, (_, page) => ({
      name: count > 1 ? `page ${page + 1}` : 'the picture',
      render: async () => only ?? render(bytes, page),
    })),
  );
  return texts.flatMap((text, index) =>
    [...readPlainText(text)].map((block) =>
      count > 1 ? { ...block, location: { page: index + 1 } } : block,
    ),
  );
}
