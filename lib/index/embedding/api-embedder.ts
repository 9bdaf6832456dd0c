import type { Response } from 'undici';
import { z } from 'zod';
import type { EmbeddingSettings } from '@/lib/platform/config/embedding-settings';
import { EmbeddingFailure, PART_CHARS, type Embedder, type Passage, type Window } from './embedder';
import { causeOf, fetchOutside } from './outbound';
import { cut, pack, spanOf, topicsOf, type Span } from './spans';
import { normalised } from './vector-math';

/** Text Embeddings Inference refuses more. */
const MAX_INPUTS = 32;
const MAX_DIMENSIONS = 8192;
const MAX_RETRY_AFTER_MS = 10 * 60_000;
/** A server answers these to an input that it cannot take. llama.cpp answers 500. */
const ABOUT_INPUT = [400, 413, 422, 500];
const ADVICE: Record<number, string> = {
  401: ' Check MNEMOSYNE_EMBEDDING_API_KEY.',
  403: ' Check MNEMOSYNE_EMBEDDING_API_KEY.',
  400: ' Check MNEMOSYNE_EMBEDDING_MODEL.',
  404: ' Check MNEMOSYNE_EMBEDDING_MODEL, and that MNEMOSYNE_EMBEDDINGS ends in /v1.',
  429: ' It is limiting the rate of requests.',
};

const answerSchema = z.object({
  data: z.array(z.object({ index: z.int(), embedding: z.array(z.number()).min(1).max(MAX_DIMENSIONS) })),
});

/** The API's tokenizer is unknown, and some servers cut long input silently. Other scripts take more tokens than ASCII. */
const sizeOf = (text: string): number => (text.length + Buffer.byteLength(text)) / 2;

function windowsOf(text: string): Span[] {
  return topicsOf(text).flatMap((topic) => {
    const sentences = cut(text, topic, (piece) => sizeOf(piece) <= PART_CHARS);
    return pack(sentences, ({ start, end }) => sizeOf(text.slice(start, end)), PART_CHARS).map(spanOf);
  });
}

/** The body is left unread, since it may quote the key or the text. */
function refusal({ status, headers }: Response): EmbeddingFailure {
  const after = headers.get('retry-after') ?? '';
  const waitMs = /^[\d.]+$/.test(after) ? Number(after) * 1000 : Date.parse(after) - Date.now();
  return new EmbeddingFailure(
    `The embeddings API answered ${status}.${ADVICE[status] ?? ''}`,
    ABOUT_INPUT.includes(status) ? 'input' : 'service',
    Math.min(waitMs || 0, MAX_RETRY_AFTER_MS),
  );
}

async function post(settings: EmbeddingSettings, input: string[], signal: AbortSignal): Promise<string> {
  const { source, model, apiKey } = settings;
  try {
    const response = await fetchOutside(`${source}/embeddings`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...(apiKey && { authorization: `Bearer ${apiKey}` }) },
      // vLLM refuses `dimensions`.
      body: JSON.stringify({ model, input, encoding_format: 'float' }),
      // Text goes only where the operator has said.
      redirect: 'manual',
      signal,
    });
    if (response.ok) return await response.text();
    await response.body?.cancel();
    throw refusal(response);
  } catch (error) {
    if (error instanceof EmbeddingFailure) throw error;
    throw signal.aborted
      ? new EmbeddingFailure('The embeddings API did not answer in time.', 'slow')
      : new EmbeddingFailure(`The embeddings API could not be reached (${causeOf(error)}).`);
  }
}

function readVectors(body: string, count: number): Float32Array[] {
  let data;
  try {
    data = answerSchema.parse(JSON.parse(body)).data.sort((a, b) => a.index - b.index);
  } catch {
    throw new EmbeddingFailure('The embeddings API gave an answer that is not a list of vectors.', 'input');
  }
  if (data.length !== count || data.some(({ index }, at) => index !== at))
    throw new EmbeddingFailure('The embeddings API did not give one vector for each text.', 'input');
  return data.map(({ embedding }) => normalised(Float32Array.from(embedding)));
}

export function apiEmbedder(settings: EmbeddingSettings): Embedder {
  async function embed(passages: Passage[], signal: AbortSignal): Promise<Window[][]> {
    const spans = passages.map(({ text }) => windowsOf(text));
    const inputs = passages.flatMap(({ lead, text }, index) =>
      (spans[index] as Span[]).map(({ start, end }) => lead + text.slice(start, end).trim()),
    );
    const vectors: Float32Array[] = [];
    while (inputs.length > 0) {
      const some = inputs.splice(0, MAX_INPUTS);
      vectors.push(...readVectors(await post(settings, some, signal), some.length));
    }
    return spans.map((each) =>
      each.map((span) => ({ ...span, vector: vectors.shift() as Float32Array, parts: [] })),
    );
  }
  return {
    name: `api ${settings.model}`,
    // A whole chunk has about five windows, so this is about one request.
    batchSize: 6,
    embed: (passages, { signal }) => embed(passages, signal),
    answersSoon: () => false,
    close: () => {},
  };
}
