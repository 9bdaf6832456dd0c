import sharp from 'sharp';
import tesseract from 'tesseract.js';
import { UnreadableUpload, type GreyImage } from '@/lib/reading/blocks/document';
import { missingLanguages, type OcrSetup } from './ocr-languages';

// Tesseract's confidence runs from 0 to 100.
const SURE = 75;
/** A line below this is specks, a drawing, or a script that no chosen language has. */
const NOISE = 45;

export interface Recognised {
  text: string;
  /** Much of it was too unclear to keep, or to be sure of. */
  doubtful: boolean;
}

interface Attempt extends Recognised {
  /** How many letters and digits it is sure of, and how many it saw. */
  sure: number;
  seen: number;
}

const NOT_LOADED = "The file needs OCR, which could not load its languages. Ask the server's operator.";

let started: { key: string; worker: Promise<tesseract.Worker> } | undefined;

function start(setup: OcrSetup): Promise<tesseract.Worker> {
  const { languages, folder } = setup;
  const [missing] = missingLanguages(setup);
  if (missing)
    throw new UnreadableUpload(
      `The file needs OCR, and the language "${missing}" is not installed. Ask the server's operator to look at its log, and then retry the job.`,
    );
  return new Promise((resolve, reject) => {
    // It reports a failure to start only to the handler.
    const errorHandler = (why: unknown): void =>
      reject(new UnreadableUpload(NOT_LOADED, { cause: new Error(String(why)) }));
    tesseract
      .createWorker(languages, tesseract.OEM.LSTM_ONLY, {
        langPath: folder,
        cachePath: folder,
        cacheMethod: 'readOnly',
        errorHandler,
      })
      .then(resolve, errorHandler);
  });
}

async function attempt(
  worker: tesseract.Worker,
  image: GreyImage,
  degrees: number,
  layout: tesseract.PSM,
): Promise<Attempt> {
  const { data: pixels, info } = await sharp(image.pixels, {
    raw: { width: image.width, height: image.height, channels: 1 },
  })
    .rotate(degrees)
    .greyscale()
    .raw()
    .toBuffer({ resolveWithObject: true });
  await worker.setParameters({ tessedit_pageseg_mode: layout, user_defined_dpi: '300' });
  const greyMap = Buffer.concat([Buffer.from(`P5\n${info.width} ${info.height}\n255\n`), pixels]);
  const { data } = await worker.recognize(greyMap, {}, { text: false, blocks: true });

  const paragraphs = (data.blocks ?? []).flatMap((block) => block.paragraphs);
  const words = paragraphs.flatMap(({ lines }) => lines).flatMap((line) => line.words);
  const letters = (some: tesseract.Word[]): number =>
    some.reduce((sum, { text }) => sum + text.replace(/[^\p{L}\p{N}]/gu, '').length, 0);
  const [sure, seen] = [letters(words.filter(({ confidence }) => confidence >= SURE)), letters(words)];
  const kept = paragraphs.map(({ lines }) =>
    lines
      .filter(({ confidence }) => confidence >= NOISE)
      .map(({ text }) => text.trim())
      .join('\n'),
  );
  // Tesseract puts a space between the characters of Chinese and Japanese.
  const text = kept
    .filter(Boolean)
    .join('\n\n')
    .replace(/(?<=[\u3000-\u30ff\u3400-\u9fff]) (?=[\u3000-\u30ff\u3400-\u9fff])/g, '');
  return { text: sure > 1 ? text : '', doubtful: sure < 0.7 * seen, sure, seen };
}

/** Reads the picture upright, and if that gives nonsense, turned each other way. */
export async function recognise(image: GreyImage, setup: OcrSetup): Promise<Recognised> {
  const key = JSON.stringify(setup);
  if (started?.key !== key) started = { key, worker: start(setup) };
  const worker = await started.worker.catch((error: unknown) => {
    started = undefined;
    throw error;
  });
  let layout = tesseract.PSM.AUTO;
  let best = await attempt(worker, image, 0, layout);
  // The search for columns can overlook a few words that stand alone.
  if (best.seen === 0) best = await attempt(worker, image, 0, (layout = tesseract.PSM.SINGLE_BLOCK));
  for (const degrees of [90, 270, 180]) {
    if (best.sure >= best.seen / 2) break;
    const turned = await attempt(worker, image, degrees, layout);
    if (turned.sure > best.sure) best = turned;
  }
  return best;
}
