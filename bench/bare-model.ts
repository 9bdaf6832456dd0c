import type { Passage } from '@/lib/index/embedding/embedder';
import { modelFiles } from '@/lib/index/embedding/model-files';
import { OnnxModel } from '@/lib/index/embedding/onnx-model';
import { loadEmbeddingSettings } from '@/lib/platform/config/embedding-settings';

export interface BareModel {
  /** Each window's vector, at full precision. */
  embed(passage: Passage): Promise<Float32Array[]>;
  /** The time that the runtime alone has taken so far, without tokenizing or pooling. */
  runtimeMs: number;
}

/** The default model, in this process. */
export async function loadBareModel(threads: number): Promise<BareModel> {
  const settings = loadEmbeddingSettings({ HF_ENDPOINT: process.env.HF_ENDPOINT });
  const files = await modelFiles(settings, { signal: new AbortController().signal, onProgress: () => {} });
  const model = await OnnxModel.load(files, threads);
  const bare: BareModel = {
    embed: async (passage) => (await model.embed(passage)).map(({ vector }) => vector),
    runtimeMs: 0,
  };
  const run = model.run.bind(model);
  model.run = async (...args) => {
    const started = performance.now();
    const outputs = await run(...args);
    bare.runtimeMs += performance.now() - started;
    return outputs;
  };
  return bare;
}
