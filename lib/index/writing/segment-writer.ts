import type { Analysis } from '@/lib/index/terms/index-entry';
import { serverTermHasher } from '@/lib/index/terms/server-term-hasher';
import type { Query } from '@/lib/platform/db/library-scope';
import { invert } from './invert';
import { readItemFacts } from '@/lib/knowledge/items/item-facts';
import { storeSegment } from '@/lib/index/segments/segment';
import type { SignsByModel } from '@/lib/index/segments/sign-blocks';

/** These bound the memory that a large file takes, and the time for which packing holds up other requests. */
const MAX_POSTINGS = 200_000;
const MAX_CHUNKS = 2000;

/** Collects chunks, in the order of their ids, and stores them as segments in the caller's transaction. */
export class SegmentWriter {
  private readonly waiting: (Analysis & { id: number; itemUid: string })[] = [];
  private postings = 0;

  constructor(
    private readonly query: Query,
    private readonly libraryUid: string,
    /** Those of the chunks that are embedded already. A chunk's must be in here when it is added. */
    readonly signs: SignsByModel = new Map(),
  ) {}

  /** The chunk's item must be stored already. */
  async add(id: number, itemUid: string, { length, languages, terms, frequencies }: Analysis): Promise<void> {
    this.waiting.push({ id, itemUid, length, languages, terms, frequencies });
    this.postings += terms.length;
    if (this.postings >= MAX_POSTINGS || this.waiting.length >= MAX_CHUNKS) await this.flush();
  }

  async flush(): Promise<void> {
    const waiting = this.waiting.splice(0);
    this.postings = 0;
    if (waiting.length === 0) return;
    const items = await readItemFacts(
      this.query,
      waiting.map(({ itemUid }) => itemUid),
    );
    const hashTerm = serverTermHasher();
    const hashed = new Map(
      [...items].map(([uid, { labels }]) => [uid, labels.map((label) => hashTerm(label))]),
    );
    const chunks = waiting.map(({ id, itemUid, length, terms, frequencies }) => {
      const { boost = 0, updatedMs = 0 } = items.get(itemUid) ?? {};
      return { id, length, boost, updatedMs, terms, frequencies, labels: hashed.get(itemUid) ?? [] };
    });
    const languages = waiting.flatMap((chunk) => chunk.languages);
    await storeSegment(this.query, this.libraryUid, {
      languages,
      chunks,
      pages: invert(chunks),
      signs: this.signs,
    });
  }
}
