import type { Analysis } from '@/lib/index/entry/terms';
import type { ErrorReport } from '@/lib/platform/runtime/describe-error';
import type { Chunk } from '@/lib/reading/blocks/document';
import type { OcrSetup } from '@/lib/reading/pictures/ocr-languages';

export type IndexEntry = Chunk & Analysis;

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

/** `fault` is a bug of ours, where `unreadable` is the file's doing. */
export type ExtractorAnswer = Extracted[] | { unreadable: string } | { fault: ErrorReport };

/** Sent while an answer is due, for a fault that must be logged although the answer will not be a `fault`. */
export interface PassedFault {
  passed: ErrorReport;
}

/** Sent before each page of OCR, while an answer is due. */
export interface OcrProgress {
  processed: number;
  total: number;
}
