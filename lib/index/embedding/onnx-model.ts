import { readFileSync } from 'node:fs';
import { Tokenizer } from '@huggingface/tokenizers';
import type * as Runtime from 'onnxruntime-node';
import { errorCode } from '@/lib/platform/errors/startup-error';
import { EmbeddingFailure, PART_CHARS, type Passage, type Window } from './embedder';
import type { ModelFiles } from './model-files';
import { cut, pack, spanOf, topicsOf, type Span } from './spans';
import { meanOf, minus, normalised } from './vector-math';

/** What the default model was trained to read, with its two special tokens. */
const WINDOW_TOKENS = 256;
const MAX_LEAD_TOKENS = 64;

type Sentence = Span & { ids: number[] };

const readJson = (path: string | undefined): Record<string, unknown> =>
  path ? (JSON.parse(readFileSync(path, 'utf8')) as Record<string, unknown>) : {};

async function loadRuntime(): Promise<typeof Runtime> {
  // Otherwise the runtime reports its use to its makers.
  process.env.ORT_DISABLE_TELEMETRY = '1';
  try {
    return (await import('onnxruntime-node')).default;
  } catch (error) {
    throw new EmbeddingFailure(
      `The model's runtime does not load on this system (${process.platform} ${process.arch}, ${errorCode(error) ?? 'no code'}). Set MNEMOSYNE_EMBEDDINGS to an embeddings API.`,
    );
  }
}

const NOT_A_MODEL =
  'The files of MNEMOSYNE_EMBEDDING_MODEL are damaged, or are not an ONNX model and its tokenizer.';

/** A sentence-embedding model. It holds its thread while it works, so the server runs it in other processes. */
export class OnnxModel {
  private readonly tokenizer: Tokenizer;
  private readonly poolsFirstToken: boolean;
  /** The special tokens that go before and after a text. */
  private readonly frame: [before: number[], after: number[]];

  private constructor(
    private readonly runtime: typeof Runtime,
    private readonly session: Runtime.InferenceSession,
    files: ModelFiles,
  ) {
    this.tokenizer = new Tokenizer(readJson(files.tokenizer), readJson(files.tokenizerConfig));
    this.poolsFirstToken = readJson(files.pooling).pooling_mode_cls_token === true;
    const [bare, framed] = [this.idsOf('a'), this.tokenizer.encode('a').ids];
    const at = framed.indexOf(bare[0] as number);
    this.frame = [framed.slice(0, at), framed.slice(at + bare.length)];
  }

  static async load(files: ModelFiles, threads: number): Promise<OnnxModel> {
    const runtime = await loadRuntime();
    try {
      const session = await runtime.InferenceSession.create(files.weights, {
        intraOpNumThreads: threads,
        // A thread that spins while it waits would take a core from searches.
        extra: { session: { intra_op: { allow_spinning: '0' } } },
      });
      return new OnnxModel(runtime, session, files);
    } catch (cause) {
      throw Object.assign(new EmbeddingFailure(NOT_A_MODEL), { cause });
    }
  }

  private idsOf(text: string): number[] {
    return this.tokenizer.encode(text, { add_special_tokens: false }).ids;
  }

  /** Gives the tokens before each window's sentences, and the windows. */
  plan({ lead, text }: Passage): { head: number[]; windows: Sentence[][] } {
    const head = [...this.frame[0], ...this.idsOf(lead).slice(0, MAX_LEAD_TOKENS)];
    const room = WINDOW_TOKENS - head.length - this.frame[1].length;
    const known = new Map<string, number[]>();
    const idsOf = (piece: string): number[] =>
      known.get(piece) ?? (known.set(piece, this.idsOf(piece)).get(piece) as number[]);
    const fits = (piece: string): boolean => piece.length <= PART_CHARS && idsOf(piece).length <= room / 2;
    const windows = topicsOf(text).flatMap((topic) => {
      const sentences = cut(text, topic, fits)
        .map((span) => ({ ...span, ids: idsOf(text.slice(span.start, span.end)) }))
        .filter(({ ids }) => ids.length > 0);
      return pack(sentences, ({ ids }) => ids.length, room);
    });
    return { head, windows };
  }

  /** One window at a time, since a quantised model scales by its whole batch, and one text would then change another's vector. */
  async run(head: number[], sentences: Sentence[]): Promise<Runtime.InferenceSession.ReturnType> {
    const ids = [...head, ...sentences.flatMap((sentence) => sentence.ids), ...this.frame[1]];
    const inputs: Record<string, number[]> = {
      input_ids: ids,
      attention_mask: ids.map(() => 1),
      position_ids: ids.map((_, at) => at),
    };
    const tensorOf = (name: string): Runtime.Tensor =>
      new this.runtime.Tensor('int64', BigInt64Array.from(inputs[name] ?? ids.map(() => 0), BigInt), [
        1,
        ids.length,
      ]);
    return this.session.run(
      Object.fromEntries(this.session.inputNames.map((name) => [name, tensorOf(name)])),
    );
  }

  private async embedWindow(head: number[], sentences: Sentence[]): Promise<Window> {
    const outputs = await this.run(head, sentences);
    const states = Object.values(outputs).find(({ dims }) => dims.length === 3);
    const [, count = 0, size = 0] = states?.dims ?? [];
    const tokens = Array.from({ length: count }, (_, at) =>
      (states?.data as Float32Array).subarray(at * size, (at + 1) * size),
    );
    const pooled = this.poolsFirstToken ? tokens[0] : meanOf(tokens);
    const vector = (outputs.sentence_embedding?.data ?? pooled) as Float32Array | undefined;
    if (!vector?.length) throw new Error('The model gave no vector.');

    const groups = size === vector.length ? pack(sentences, ({ start, end }) => end - start, PART_CHARS) : [];
    let next = head.length;
    const means = groups.map((group) =>
      meanOf(tokens.slice(next, (next += group.reduce((sum, { ids }) => sum + ids.length, 0)))),
    );
    const parts = groups.map((group, index) => ({
      start: spanOf(group).start,
      leaning: minus(means[index] as Float32Array, meanOf(means)),
    }));
    return { ...spanOf(sentences), vector: normalised(vector), parts: parts.length > 1 ? parts : [] };
  }

  async embed(passage: Passage): Promise<Window[]> {
    const { head, windows } = this.plan(passage);
    const embedded = [];
    for (const sentences of windows) embedded.push(await this.embedWindow(head, sentences));
    return embedded;
  }
}
