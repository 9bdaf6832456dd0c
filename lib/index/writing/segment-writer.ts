import { storeSegment } from '@/lib/index/segments/segment';
import type { SignsByModel } from '@/lib/index/segments/sign-blocks';
import type { Analysis } from '@/lib/index/terms/index-entry';
import { serverTermHasher } from '@/lib/index/terms/server-term-hasher';
import type { Query } from '@/lib/platform/db/library-scope';
import { invert } from './invert';

/** These bound the memory that a large file takes, and the time for which packing holds up other requests. */
const MAX_POSTINGS = 200_000;
const MAX_CHUNKS = 2000;

/** What is true of every chunk from one source, such as a document. */
export interface SourceFacts {
  labels: string[];
  boost: number;
  updatedMs: number;
}

export type FactsReader = (sources: string[]) => Promise<ReadonlyMap<string, SourceFacts>>;

/** Collects chunks, in the order of their ids, and stores them as segments in the caller's transaction. */
export class SegmentWriter {
  private readonly waiting: (Analysis & { id: number; source: string })[] = [];
  private postings = 0;

  constructor(
    private readonly query: Query,
    private readonly libraryUid: string,
    /** It is asked once for each segment. */
    private readonly factsOf: FactsReader,
    /** Those of the chunks that are embedded already. A chunk's must be in here when it is added. */
    readonly signs: SignsByModel = new Map(),
  ) {}

  /** The facts of the chunk's source must be known by now. */
  async add(id: number, source: string, { length, languages, terms, frequencies }: Analysis): Promise<void> {
    this.waiting.push({ id, source, length, languages, terms, frequencies });
    this.postings += terms.length;
    if (this.postings >= MAX_POSTINGS || this.waiting.length >= MAX_CHUNKS) await this.flush();
  }

  async flush(): Promise<void> {
    const waiting = this.waiting.splice(0);
    this.postings = 0;
    if (waiting.length === 0) return;
    const sources = await this.factsOf(waiting.map(({ source }) => source));
    const hashTerm = serverTermHasher();
    const hashed = new Map(
      [...sources].map(([uid, { labels }]) => [uid, labels.map((label) => hashTerm(label))]),
    );
    const chunks = waiting.map(({ id, source, length, terms, frequencies }) => {
      const { boost = 0, updatedMs = 0 } = sources.get(source) ?? {};
      return { id, length, boost, updatedMs, terms, frequencies, labels: hashed.get(source) ?? [] };
    });
    const languages = waiting.flatMap((chunk) => chunk.languages);
    const segment = { languages, chunks, pages: invert(chunks), signs: this.signs };
    await storeSegment(this.query, this.libraryUid, segment);
  }
}
