// Adding chunks, and their vectors, in the caller's transaction.
export { type Passage } from '@/lib/index/embedding/embedder';
export { noteSigns } from '@/lib/index/segments/sign-blocks';
export { serverTermHasher } from '@/lib/index/terms/server-term-hasher';
export {
  addSpare,
  CALL_FOR_EMBEDDING,
  insertVectors,
  passageOf,
  type SpareVectors,
} from '@/lib/index/vectors/chunk-vectors';
export { packVectors, passageKey, signsIn } from '@/lib/index/vectors/packed-vectors';
export { SegmentWriter, type SourceFacts } from '@/lib/index/writing/segment-writer';
