import { BOOST_STEP } from './bm25';

// The one formula for every library, language and model. docs/search.md explains it.

const MEANING_SHARE = 0.7;
/** The more chunks are searched, the closer the closest is by chance alone. */
const FLOOR = { few: 0.25, many: 0.32, manyChunks: 5000 };

export interface Evidence {
  /** BM25. It is 0 for a chunk that has none of the words, and where words do not count. */
  keyword: number;
  /** 0 for an unrelated text and 1 for the query itself. It is unknown for a chunk that has no vector yet. */
  closeness: number | undefined;
  boost: number;
}

export interface Verdict {
  score: number;
  matchedBy: 'keyword' | 'meaning' | 'both';
}

/** Models differ in the cosine of unrelated texts, so that is taken as the zero. */
export const closenessOf = (cosine: number, baseline: number): number => (cosine - baseline) / (1 - baseline);

/** How close a chunk must be to count as a match by meaning. */
export function floorFor(chunks: number): number {
  const share = Math.min(Math.log(Math.max(chunks, 1)) / Math.log(FLOOR.manyChunks), 1);
  return FLOOR.few + share * (FLOOR.many - FLOOR.few);
}

/** Gives each candidate's verdict, or undefined where it matches neither way. */
export function fuse(
  candidates: Evidence[],
  floor: number,
  byMeaningAlone: boolean,
): (Verdict | undefined)[] {
  const best = Math.max(Number.MIN_VALUE, ...candidates.map(({ keyword }) => keyword));
  const closest = Math.max(floor, ...candidates.map(({ closeness }) => closeness ?? 0));
  const share = byMeaningAlone ? 1 : MEANING_SHARE;
  return candidates.map(({ keyword, closeness, boost }) => {
    const isClose = (closeness ?? 0) >= floor;
    if (keyword === 0 && !isClose) return undefined;
    // A chunk that awaits its vector is taken to be as close as its words are good, so that it is not buried meanwhile.
    const meaning = Math.max(closeness ?? (closest * keyword) / best, 0);
    return {
      score: (share * meaning + (1 - share) * (keyword / best)) * BOOST_STEP ** boost,
      matchedBy: !isClose ? 'keyword' : keyword > 0 ? 'both' : 'meaning',
    };
  });
}
