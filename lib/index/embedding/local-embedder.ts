import type { ChildProcess } from 'node:child_process';
import type { EmbeddingSettings } from '@/lib/platform/config/embedding-settings';
import { log } from '@/lib/platform/runtime/log';
import { startChild } from '@/lib/platform/runtime/start-child';
import { EmbeddingFailure, type Embedder, type Passage, type Window } from './embedder';
import type { ModelFiles } from './model-files';
import type { ModelAnswer, ModelOptions, ModelRequest } from './model-process';

/** After this long without work, the process for the backlog gives its memory back. */
const IDLE_MS = 30_000;

/** A process that runs the model. It is started when it is needed, and again if it has died. */
class Lane {
  private child?: ChildProcess;
  private idle?: NodeJS.Timeout;
  private lastId = 0;
  private readonly waiting = new Map<number, (outcome: Window[][] | Error) => void>();

  constructor(private readonly options: ModelOptions) {}

  get isFree(): boolean {
    return !!this.child && this.waiting.size === 0;
  }

  embed(passages: Passage[], signal: AbortSignal): Promise<Window[][]> {
    const request: ModelRequest = { id: ++this.lastId, passages };
    return new Promise((resolve, reject) => {
      const giveUp = (): void => reject(new EmbeddingFailure('The model did not answer in time.', 'slow'));
      if (signal.aborted) return giveUp();
      signal.addEventListener('abort', giveUp);
      this.waiting.set(request.id, (outcome) => {
        signal.removeEventListener('abort', giveUp);
        this.waiting.delete(request.id);
        if (outcome instanceof Error) reject(outcome);
        else resolve(outcome);
      });
      clearTimeout(this.idle);
      (this.child ??= this.start()).send(request, () => {});
    });
  }

  stop(): void {
    clearTimeout(this.idle);
    this.child?.removeAllListeners('exit').kill('SIGKILL');
    this.child = undefined;
    for (const settle of [...this.waiting.values()])
      settle(new EmbeddingFailure("The model's process ended. The machine may be short of memory."));
  }

  private take(answer: ModelAnswer): void {
    if ('fault' in answer && answer.fault) log().error({ error: answer.fault }, 'the model failed');
    this.waiting.get(answer.id)?.(
      'windows' in answer ? answer.windows : new EmbeddingFailure(answer.message, answer.blame),
    );
    if (this.options.background && this.waiting.size === 0)
      this.idle = setTimeout(() => this.stop(), IDLE_MS);
  }

  private start(): ChildProcess {
    return startChild('model', [JSON.stringify(this.options)], [], { ORT_DISABLE_TELEMETRY: '1' })
      .on('message', (answer: ModelAnswer) => this.take(answer))
      .on('error', () => this.stop())
      .on('exit', () => this.stop());
  }
}

/** Queries have a process to themselves, so that a backlog never delays one. */
export function localEmbedder(files: ModelFiles, { threads }: EmbeddingSettings): Embedder {
  const forQueries = new Lane({ files, threads: 1, background: false });
  const forBacklog = new Lane({ files, threads, background: true });
  return {
    name: `local ${files.checksum}`,
    batchSize: 4,
    embed: (passages, { urgent, signal }) => (urgent ? forQueries : forBacklog).embed(passages, signal),
    answersSoon: () => forQueries.isFree,
    close: () => [forQueries, forBacklog].forEach((lane) => lane.stop()),
  };
}
