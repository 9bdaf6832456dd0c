import type { EmbeddingSettings } from '@/lib/platform/config/embedding-settings';
import { centreOf, ENGLISH_SAMPLES, samplesOf, scriptOf, unrelatedCosine } from './calibration';
import { EmbeddingFailure, type Embedder, type EmbedOptions, type Passage, type Window } from './embedder';
import { isSameProbe, registerModel, type KnownModel } from './known-models';
import { meanOf, normalised } from './vector-math';

/** The default model takes a tenth of a second for this much Latin text, and a query is seldom a tenth as long. */
const MAX_QUERY_CHARS = 1000;
const MAX_BASELINE = 0.9;
/** A model does not know a script whose unrelated sentences are this much of the way from English ones to identical. */
const UNKNOWN_SCRIPT = 0.4;

export interface EmbeddedQuery {
  vector: Float32Array;
  /** The cosine that it would have with an unrelated text. */
  baseline: number;
}

type Prefixes = Pick<EmbeddingSettings, 'queryPrefix' | 'documentPrefix'>;

export const modelName = ({ name }: Embedder, { documentPrefix }: Prefixes): string =>
  `${name} ${JSON.stringify(documentPrefix)}`;

async function vectorsOf(
  embed: Embedder['embed'],
  lead: string,
  texts: string[],
  signal: AbortSignal,
): Promise<Float32Array[]> {
  const passages = texts.map((text) => ({ lead, text }));
  const embedded = await embed(passages, { urgent: true, signal });
  return embedded.map((windows) => normalised(meanOf(windows.map(({ vector }) => vector))));
}

const WRONG_LENGTH =
  'The model gave a vector of another length than before. If it has been changed, restart the server.';

/** An embedder that has been seen to work, with what the database knows of it. */
export class Model {
  readonly id: number;
  readonly centre: number[];
  readonly batchSize: number;
  /** By script. */
  private readonly baselines = new Map<string, number>();

  private constructor(
    private readonly embedder: Embedder,
    private readonly prefixes: Prefixes,
    private readonly probe: Float32Array,
    known: KnownModel,
  ) {
    ({ id: this.id, centre: this.centre } = known);
    this.batchSize = embedder.batchSize;
  }

  static async open(embedder: Embedder, prefixes: Prefixes, signal: AbortSignal): Promise<Model> {
    const { queryPrefix, documentPrefix } = prefixes;
    const documents = await vectorsOf(embedder.embed, documentPrefix, ENGLISH_SAMPLES, signal);
    const probe = documents[0] as Float32Array;
    if (documents.some(({ length }) => length !== probe.length))
      throw new EmbeddingFailure('The model gave vectors of different lengths.');
    const queries =
      queryPrefix === documentPrefix
        ? documents
        : await vectorsOf(embedder.embed, queryPrefix, ENGLISH_SAMPLES, signal);
    const known = await registerModel({
      name: modelName(embedder, prefixes),
      probe,
      centre: centreOf(documents),
    });
    const model = new Model(embedder, prefixes, probe, known);
    model.baselines.set('Latin', unrelatedCosine(queries, documents) || 0);
    return model;
  }

  private readonly embed: Embedder['embed'] = async (passages, options) => {
    const embedded = await this.embedder.embed(passages, options);
    if (embedded.flat().some(({ vector }) => vector.length !== this.probe.length))
      throw new EmbeddingFailure(WRONG_LENGTH, 'input');
    return embedded;
  };

  answersSoon(): boolean {
    return this.embedder.answersSoon();
  }

  /** Throws unless the embedder still works, and is still this model. */
  async check(signal: AbortSignal): Promise<void> {
    const sample = ENGLISH_SAMPLES.slice(0, 1);
    const [vector] = await vectorsOf(this.embed, this.prefixes.documentPrefix, sample, signal);
    if (!isSameProbe(vector as Float32Array, this.probe))
      throw new EmbeddingFailure(
        'The model is no longer the one that the server started with. Restart the server.',
      );
  }

  embedPassages(passages: Passage[], options: EmbedOptions): Promise<Window[][]> {
    const { documentPrefix } = this.prefixes;
    return this.embed(
      passages.map(({ lead, text }) => ({ lead: documentPrefix + lead, text })),
      options,
    );
  }

  private async baselineOf(script: string, signal: AbortSignal): Promise<number> {
    if (!this.baselines.has(script)) {
      const [queries, documents] = await Promise.all([
        vectorsOf(this.embed, this.prefixes.queryPrefix, samplesOf(script), signal),
        vectorsOf(this.embed, this.prefixes.documentPrefix, samplesOf(script), signal),
      ]);
      this.baselines.set(script, unrelatedCosine(queries, documents));
    }
    return this.baselines.get(script) as number;
  }

  /** Undefined if the model does not know the query's script. */
  async embedQuery(text: string, signal: AbortSignal): Promise<EmbeddedQuery | undefined> {
    const bounded = (baseline: number): number => Math.min(Math.max(baseline, 0), MAX_BASELINE);
    const [english, own] = [
      await this.baselineOf('Latin', signal),
      await this.baselineOf(scriptOf(text), signal),
    ];
    if (own - english > UNKNOWN_SCRIPT * (1 - bounded(english))) return undefined;
    const start = text.trim().slice(0, MAX_QUERY_CHARS).toWellFormed();
    const [vector] = await vectorsOf(this.embed, this.prefixes.queryPrefix, [start], signal);
    return vector?.length ? { vector, baseline: bounded(own) } : undefined;
  }
}
