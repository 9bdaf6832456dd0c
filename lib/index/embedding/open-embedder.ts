import type { EmbeddingSettings } from '@/lib/platform/config/embedding-settings';
import { apiEmbedder } from './api-embedder';
import type { Embedder, Fetching } from './embedder';
import { localEmbedder } from './local-embedder';
import { modelFiles } from './model-files';

const PROGRESS_STEP = 25;

/** Gives the embedder that the settings name. If its model must be downloaded first, the terminal shows the progress. */
export async function openEmbedder(settings: EmbeddingSettings, fetching: Fetching): Promise<Embedder> {
  if (settings.source !== 'local') return apiEmbedder(settings);
  let printed = -PROGRESS_STEP;
  function onProgress(percent?: number): void {
    fetching.onProgress(percent);
    if (percent === undefined || percent < printed + PROGRESS_STEP) return;
    printed = percent - (percent % PROGRESS_STEP);
    console.error(`Downloading the model for search by meaning: ${printed}%`);
  }
  return localEmbedder(await modelFiles(settings, { ...fetching, onProgress }), settings);
}
