import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { extract } from '@/lib/reading/files/extract';
import { packageRoot } from '@/lib/platform/config/package-root';

export const FIXTURES = join(packageRoot(), 'test', 'fixtures');
export const fixture = (path) => readFileSync(join(FIXTURES, path));

export const OCR_OFF = { ocr: { languages: [], folder: '' } };

/** Reads a file in this process. `text` is all of its chunks, and `places` each one's text with its location. */
export async function read(filename, content, options?) {
  const { chunks, ...rest } = await extract({ filename, bytes: Buffer.from(content) }, options);
  return {
    ...rest,
    text: chunks.map(({ text }) => text).join('\n\n'),
    places: chunks.map(({ text, location }) => ({ text, ...location })),
  };
}

export const textOf = async (filename, content, options?) => (await read(filename, content, options)).text;
