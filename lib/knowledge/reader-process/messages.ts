import type { IndexEntry } from '@/lib/index/terms/index-entry';
import type { OcrSetup } from '@/lib/reading/pictures/ocr-languages';

/** Raise this when files come to be read better. The same bytes are then read again when they are next sent. */
export const READER_VERSION = 2;

export interface FileLabel {
  filename: string;
  encoding?: string;
  title: string;
}

/** What the server asks of an extractor process. `part` has no answer; the others have one each. */
export type ExtractorRequest =
  | { type: 'key'; key: Uint8Array }
  | { type: 'part'; fileIndex: number; bytes: Uint8Array }
  | { type: 'extract'; ocr: OcrSetup; files: (FileLabel & { lastPart: Uint8Array })[] }
  | { type: 'entries'; from: number };

export interface Extracted {
  format: string;
  encoding?: string;
  warnings: string[];
  chunkCount: number;
  /** The first batch, which for most files is all of it. */
  entries: IndexEntry[];
}

export type ExtractorAnswer = Extracted[] | { unreadable: string };

/** Sent before each page of OCR, while an answer is due. */
export interface OcrProgress {
  processed: number;
  total: number;
}
