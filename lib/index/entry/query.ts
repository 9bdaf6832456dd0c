// Which chunks match. Every answer is a list of chunk ids, whose text the caller reads.
export { type RankedChunk } from '@/lib/index/ranking/best-chunks';
export { type ChunkFilter } from '@/lib/index/ranking/gate';
export { matchMeaning } from '@/lib/index/ranking/match-meaning';
export { chunksWithWords, matchPhraseWords, matchWords, type Wanted } from '@/lib/index/ranking/match-words';
export { meaningOf, type AwaitedMeaning } from '@/lib/index/ranking/query-meaning';
export { inSnapshot, type Snapshot } from '@/lib/index/segments/snapshot';
