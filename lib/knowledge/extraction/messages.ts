import type { IndexEntry } from '@/lib/knowledge/indexing/index-entry';

export interface FileLabel {
  filename: string;
  encoding?: string;
  title: string;
}

/** What the server asks of an extractor process. `part` has no answer; the others have one each. */
export type ExtractorRequest =
  | { type: 'key'; key: Uint8Array }
  | { type: 'part'; fileIndex: number; bytes: Uint8Array }
  | { type: 'extract'; files: (FileLabel & { lastPart: Uint8Array })[] }
  | { type: 'entries'; from: number };

export interface Extracted {
  format: string;
  encoding?: string;
  chunkCount: number;
  /** The first batch, which for most files is all of it. */
  entries: IndexEntry[];
}

export type ExtractorAnswer = Extracted[] | { unreadable: string };
