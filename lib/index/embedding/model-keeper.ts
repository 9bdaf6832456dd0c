import { setTimeout as sleep } from 'node:timers/promises';
import type { EmbeddingSettings } from '@/lib/platform/config/embedding-settings';
import { describeError } from '@/lib/platform/runtime/describe-error';
import { log } from '@/lib/platform/runtime/log';
import { processWide } from '@/lib/platform/runtime/process-wide';
import { EmbeddingFailure, type Embedder, type Fetching } from './embedder';
import { noteModelUse } from './known-models';
import { Model, modelName } from './model';
import type { ModelStatus } from './model-status';
import { within } from './within';

const FIRST_PAUSE_MS = 1000;
/** The longest pauses between tries. A download that fails at its end costs much more than a call. */
const MAX_PAUSE_MS = { download: 2 * 60_000, call: 15_000 };
const OPEN_TIMEOUT_MS = 60_000;
const CHECK_TIMEOUT_MS = 10_000;
/** How long a request waits for a model that is loading, as it is just after a start. */
const LOADING_WAIT_MS = 5000;
const NOTE_USE_EVERY_MS = 60 * 60_000;

type OpenEmbedder = (settings: EmbeddingSettings, fetching: Fetching) => Promise<Embedder>;

const LOADING: ModelStatus = { state: 'starting', reason: 'The model is loading.' };

/** Gets this instance's model working, and does so again whenever it fails. Nothing else ever waits for that. */
class ModelKeeper {
  status: ModelStatus = { state: 'off', reason: 'MNEMOSYNE_EMBEDDINGS is off.' };
  /** It stays while it is unavailable, so that a faulty answer is never taken for a new model. */
  model?: Model;
  /** It is known before the model has been seen to work. */
  name?: string;
  private embedder?: Embedder;
  private doubted = false;
  private nextTryAt = 0;
  private pauseMs = FIRST_PAUSE_MS;
  private useNotedAt = -Infinity;

  get readyModel(): Model | undefined {
    return this.status.state === 'ready' ? this.model : undefined;
  }

  /** Runs work that someone is waiting for. It gives the reason instead, if the model cannot do it in time. */
  async use<T>(
    timeoutMs: number,
    work: (model: Model, signal: AbortSignal) => Promise<T>,
  ): Promise<{ model: Model; result: T } | ModelStatus> {
    for (const until = Date.now() + LOADING_WAIT_MS; this.status === LOADING && Date.now() < until;)
      await sleep(25);
    const model = this.readyModel;
    if (!model) return this.status;
    try {
      return { model, result: await within(timeoutMs, undefined, (signal) => work(model, signal)) };
    } catch (error) {
      if (!(error instanceof EmbeddingFailure)) throw error;
      // One caller's text must not turn the model off for all, so only a check with our own text does that.
      if (error.retryAfterMs > 0) this.fail(error);
      else this.doubted = true;
      return { state: 'unavailable', reason: error.message };
    }
  }

  fail(error: unknown): void {
    const known = error instanceof EmbeddingFailure ? error : undefined;
    const reason = known?.message ?? 'The model could not be recorded in the database.';
    if (reason !== this.status.reason)
      log().warn({ reason, error: known ? undefined : describeError(error) }, 'search is by keyword only');
    this.status = { state: 'unavailable', reason };
    this.nextTryAt = Date.now() + Math.max(this.pauseMs, known?.retryAfterMs ?? 0);
    this.pauseMs = Math.min(2 * this.pauseMs, MAX_PAUSE_MS[this.embedder ? 'call' : 'download']);
  }

  /** Real work has succeeded, so the next failure is a new one. */
  succeed(): void {
    this.pauseMs = FIRST_PAUSE_MS;
  }

  /** To be called every second or so. */
  async tend(settings: EmbeddingSettings, openEmbedder: OpenEmbedder, stopping: AbortSignal): Promise<void> {
    if (this.status.state === 'off') this.status = LOADING;
    if (this.readyModel && !this.doubted) return this.noteUse();
    if (Date.now() < this.nextTryAt) return;
    try {
      const { model } = this;
      if (model) await within(CHECK_TIMEOUT_MS, stopping, (signal) => model.check(signal));
      else await this.open(settings, openEmbedder, stopping);
      if (!this.readyModel) log().info('search by meaning is ready');
      [this.status, this.doubted] = [{ state: 'ready' }, false];
    } catch (error) {
      if (!stopping.aborted) this.fail(error);
    }
  }

  close(): void {
    this.embedder?.close();
  }

  private async noteUse(): Promise<void> {
    if (!this.model || Date.now() - this.useNotedAt < NOTE_USE_EVERY_MS) return;
    this.useNotedAt = Date.now();
    if (!(await noteModelUse(this.model.id))) [this.status, this.model] = [LOADING, undefined];
  }

  private async open(
    settings: EmbeddingSettings,
    openEmbedder: OpenEmbedder,
    stopping: AbortSignal,
  ): Promise<void> {
    this.close();
    const onProgress = (percent?: number): void => {
      // After a failure, its reason stays until a new try gets somewhere.
      if (percent !== undefined || this.status === LOADING)
        this.status = { state: 'starting', reason: `The model is being downloaded (${percent ?? 0}%).` };
    };
    const embedder = await openEmbedder(settings, { signal: stopping, onProgress });
    if (this.status.state === 'starting') this.status = LOADING;
    [this.embedder, this.name] = [embedder, modelName(embedder, settings)];
    try {
      this.model = await within(OPEN_TIMEOUT_MS, stopping, (signal) =>
        Model.open(embedder, settings, signal),
      );
    } catch (error) {
      embedder.close();
      throw error;
    }
    this.useNotedAt = -Infinity;
    await this.noteUse();
  }
}

export const modelKeeper = processWide('model-keeper', () => new ModelKeeper());
