// The embedding model: starting it, its state, and using it.
export { EmbeddingFailure } from '@/lib/index/embedding/embedder';
export { FORGET_UNUSED_MODELS } from '@/lib/index/embedding/known-models';
export { type Model } from '@/lib/index/embedding/model';
export { modelKeeper } from '@/lib/index/embedding/model-keeper';
export { modelStatusSchema, type ModelStatus } from '@/lib/index/embedding/model-status';
export { openEmbedder } from '@/lib/index/embedding/open-embedder';
