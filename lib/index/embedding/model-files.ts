import { createHash, randomUUID } from 'node:crypto';
import { createReadStream, createWriteStream, existsSync, statSync } from 'node:fs';
import { mkdir, readdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { DEFAULT_MODEL, type EmbeddingSettings } from '@/lib/platform/config/embedding-settings';
import { EmbeddingFailure, type Fetching } from './embedder';
import { causeOf, fetchOutside } from './outbound';

export interface ModelFiles {
  weights: string;
  /** The SHA-256 of the weights. */
  checksum: string;
  tokenizer: string;
  tokenizerConfig?: string;
  pooling?: string;
}

const DEFAULT_REVISION = '751bff37182d3f1213fa05d7196b954e230abad9';
const DEFAULT_CHECKSUMS: Record<string, string> = {
  'tokenizer.json': 'da0e79933b9ed51798a3ae27893d3c5fa4a201126cef75586296df9b4d2c62a0',
  'tokenizer_config.json': '9261e7d79b44c8195c1cada2b453e55b00aeb81e907a6664974b4d7776172ab3',
  'onnx/model_quantized.onnx': 'afdb6f1a0e45b715d0bb9b11772f032c399babd23bfc31fed1c170afc848bdb1',
};

/** The first of these that a model has is used. */
const WEIGHTS = ['onnx/model_quantized.onnx', 'onnx/model.onnx', 'model_quantized.onnx', 'model.onnx'];
const [TOKENIZER, TOKENIZER_CONFIG, POOLING] = [
  'tokenizer.json',
  'tokenizer_config.json',
  '1_Pooling/config.json',
];
const HUB_ID = /^(\w[\w.-]*\/\w[\w.-]*)(?:@(\w[\w.-]*))?$/;
const STALE_DRAFT_MS = 60 * 60_000;

async function sha256(path: string): Promise<string> {
  const hash = createHash('sha256');
  await pipeline(createReadStream(path), hash);
  return hash.digest('hex');
}

async function filesIn(folder: string): Promise<ModelFiles | undefined> {
  const find = (...names: string[]): string | undefined =>
    names.map((name) => join(folder, name)).find((path) => existsSync(path));
  const [weights, tokenizer] = [find(...WEIGHTS), find(TOKENIZER)];
  if (!weights || !tokenizer) return undefined;
  const optional = { tokenizerConfig: find(TOKENIZER_CONFIG), pooling: find(POOLING) };
  return { weights, checksum: await sha256(weights), tokenizer, ...optional };
}

/** A download that was killed leaves its draft behind. */
async function removeStaleDrafts(path: string): Promise<void> {
  for (const name of await readdir(dirname(path))) {
    const draft = join(dirname(path), name);
    const age = Date.now() - (statSync(draft, { throwIfNoEntry: false })?.mtimeMs ?? Infinity);
    if (name.startsWith(`${basename(path)}.`) && name.endsWith('.partial') && age > STALE_DRAFT_MS)
      await rm(draft, { force: true });
  }
}

/** Gives false if the hub has no such file. The file appears only when it is whole, so servers can share a folder. */
async function download(url: string, path: string, fetching: Fetching, checksum?: string): Promise<boolean> {
  fetching.onProgress();
  const response = await fetchOutside(url, { signal: fetching.signal });
  if (!response.ok || !response.body) {
    await response.body?.cancel();
    if (response.status === 404 && !checksum) return false;
    throw new EmbeddingFailure(
      `The model could not be downloaded: the hub answered ${response.status}. Check MNEMOSYNE_EMBEDDING_MODEL and HF_ENDPOINT.`,
    );
  }
  const total = path.endsWith('.onnx') ? Number(response.headers.get('content-length')) : 0;
  async function* counted(parts: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    let received = 0;
    for await (const part of parts) {
      received += part.length;
      if (total) fetching.onProgress(Math.min(100, Math.floor((100 * received) / total)));
      yield part;
    }
  }
  await mkdir(dirname(path), { recursive: true });
  await removeStaleDrafts(path);
  const draft = `${path}.${randomUUID()}.partial`;
  try {
    await pipeline(response.body, counted, createWriteStream(draft, { flush: true }));
    if (checksum && (await sha256(draft)) !== checksum)
      throw new EmbeddingFailure(
        `The downloaded ${basename(path)} does not have its known checksum, so it was not used. Check HF_ENDPOINT and any proxy.`,
      );
    await rename(draft, path);
    return true;
  } finally {
    await rm(draft, { force: true });
  }
}

async function downloadModel(
  settings: EmbeddingSettings,
  [id, named]: [id: string, revision?: string],
  fetching: Fetching,
): Promise<ModelFiles | undefined> {
  const revision = named ?? (id === DEFAULT_MODEL ? DEFAULT_REVISION : 'main');
  const folder = join(settings.modelsDir, id, revision);
  const get = (name: string, checksum?: string): Promise<boolean> =>
    download(`${settings.hubUrl}/${id}/resolve/${revision}/${name}`, join(folder, name), fetching, checksum);

  if (revision === DEFAULT_REVISION) {
    for (const [name, checksum] of Object.entries(DEFAULT_CHECKSUMS))
      if ((await sha256(join(folder, name)).catch(() => '')) !== checksum) await get(name, checksum);
    return filesIn(folder);
  }
  const present = await filesIn(folder);
  if (present || !(await get(TOKENIZER))) return present;
  for (const name of [TOKENIZER_CONFIG, POOLING]) await get(name);
  // The weights come last, since with them the folder counts as whole.
  for (const name of WEIGHTS) if (await get(name)) break;
  return filesIn(folder);
}

/** Finds the model in the folder that the setting names, or in the models folder, into which it is first downloaded. */
export async function modelFiles(settings: EmbeddingSettings, fetching: Fetching): Promise<ModelFiles> {
  const [, id, revision] = (!existsSync(settings.model) && HUB_ID.exec(settings.model)) || [];
  let files;
  try {
    files = await (id ? downloadModel(settings, [id, revision], fetching) : filesIn(resolve(settings.model)));
  } catch (error) {
    if (error instanceof EmbeddingFailure) throw error;
    const cause = causeOf(error);
    if (!id) throw new EmbeddingFailure(`The folder of MNEMOSYNE_EMBEDDING_MODEL cannot be read (${cause}).`);
    throw new EmbeddingFailure(
      error instanceof Error && 'syscall' in error
        ? `The model could not be saved (${cause}). Set MNEMOSYNE_MODELS_DIR to a folder that the server may write to.`
        : `The model could not be downloaded (${cause}). Check the network, HF_ENDPOINT and any proxy, or set MNEMOSYNE_EMBEDDING_MODEL to a folder that holds it.`,
    );
  }
  if (files) return files;
  throw new EmbeddingFailure(
    `MNEMOSYNE_EMBEDDING_MODEL names no ${id ? 'model on the hub' : 'folder'} that has ${TOKENIZER} and ${WEIGHTS[0]} or ${WEIGHTS[1]}. If it is an API's model, set MNEMOSYNE_EMBEDDINGS to that API.`,
  );
}
