import { log } from '@/lib/platform/runtime/log';
import { runtime } from '@/lib/platform/runtime/runtime';
import {
  installLanguage,
  missingLanguages,
  ocrSetup,
  type OcrSetup,
} from '@/lib/reading/pictures/ocr-languages';

/** Installs the languages that OCR lacks. It never rejects: a file that needs a missing one fails, and says so. */
export async function prepareOcr(): Promise<OcrSetup> {
  const { ocrLanguages, dataDir } = runtime().settings;
  const setup = ocrSetup(ocrLanguages, dataDir);
  for (const language of missingLanguages(setup))
    await installLanguage(language, setup.folder).catch((error: { code?: unknown; stderr?: string }) =>
      log().warn(
        {
          language,
          folder: setup.folder,
          cause: /npm (?:error|ERR!) code (\w+)/.exec(error.stderr ?? '')?.[1] ?? error.code,
        },
        'an OCR language could not be installed: check its code in MNEMOSYNE_OCR_LANGUAGES, or put its .traineddata file in the folder',
      ),
    );
  return setup;
}
