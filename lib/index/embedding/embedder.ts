import type { Span } from './spans';

/** What is embedded. `lead`, such as a title, goes before every window of `text`. */
export interface Passage {
  lead: string;
  text: string;
}

/** A stretch of a passage's text that the model read at once. Its vector has a length of 1. */
export interface Window extends Span {
  vector: Float32Array;
  /** Where it is too long for a preview: its parts, and how each differs in meaning from the whole. */
  parts: { start: number; leaning: Float32Array }[];
}

export interface EmbedOptions {
  /** Someone is waiting, so it does not queue behind the backlog. */
  urgent: boolean;
  signal: AbortSignal;
}

export interface Embedder {
  /** Differs between models whose vectors must not be compared. */
  name: string;
  /** How many chunks of a backlog to give it at a time. */
  batchSize: number;
  /** Gives each passage's windows. A passage's vectors never depend on the other passages. */
  embed(passages: Passage[], options: EmbedOptions): Promise<Window[][]>;
  /** A query that is given now will wait for no network and for no other text. */
  answersSoon(): boolean;
  close(): void;
}

export interface Fetching {
  signal: AbortSignal;
  /** It is called with nothing when a download begins. */
  onProgress(percent?: number): void;
}

/** Its message is for users, so it holds no text, key, path or address. */
export class EmbeddingFailure extends Error {
  constructor(
    message: string,
    /** `input`: it may be down to these passages. `slow`: there may have been too many. `service`: no passage would do. */
    readonly blame: 'input' | 'slow' | 'service' = 'service',
    readonly retryAfterMs = 0,
  ) {
    super(message);
  }
}

/** The most that a preview shows whole. */
export const PART_CHARS = 480;
