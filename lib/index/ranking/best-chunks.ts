import type { Segment } from '@/lib/index/segments/segment';

export interface RankedChunk {
  id: number;
  score: number;
  segment: Segment;
}

const PRECISION = 1e6;

/** Keeps the best of the chunks that it is given. Of two with the same score, the older is the better. */
export class BestChunks {
  /** No lower score can be among the best any more. */
  floor = 0;
  private last?: RankedChunk;
  private readonly chunks: RankedChunk[] = [];

  constructor(private readonly limit: number) {}

  add(id: number, exactScore: number, segment: Segment): void {
    // Rounded, because the order of a floating-point sum may vary.
    const score = Math.round(exactScore * PRECISION) / PRECISION;
    if (score === this.last?.score && id > this.last.id) return;
    if (this.chunks.push({ id, score, segment }) < 2 * this.limit) return;
    this.last = this.finish().at(-1);
    this.floor = (this.last?.score ?? 0) - 1 / PRECISION;
  }

  finish(): RankedChunk[] {
    this.chunks.sort((a, b) => b.score - a.score || a.id - b.id).splice(this.limit);
    return this.chunks;
  }
}
