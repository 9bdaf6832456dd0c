// The steps of merging, rebuilding and embedding. The caller decides when, and holds the locks.
export { embedSome, findUnembedded } from '@/lib/index/writing/embed-chunks';
export { nextStep, type SegmentState, type Step } from '@/lib/index/writing/next-step';
export { type StoredText } from '@/lib/index/writing/rebuild-segment';
export { NEXT_PURGE, survey, takeStep } from '@/lib/index/writing/take-step';
