import type { ChildProcess } from 'node:child_process';
import { LIMITS, MIB } from '@/lib/platform/config/limits';
import type { ErrorReport } from '@/lib/platform/runtime/describe-error';
import { log } from '@/lib/platform/runtime/log';
import { startChild } from '@/lib/platform/runtime/start-child';
import { UnreadableFile } from '@/lib/reading/blocks/document';
import { englishOcr, type OcrSetup } from '@/lib/reading/pictures/ocr-languages';
import type {
  Extracted,
  ExtractorAnswer,
  ExtractorRequest,
  FileLabel,
  IndexEntry,
  OcrProgress,
  PassedFault,
} from './messages';

/** One child process that reads one file at a time, so that no file can stall or crash the server. */
export class Extractor {
  private child?: ChildProcess;

  constructor(
    private readonly indexKey: Uint8Array,
    private readonly limitSeconds: number = LIMITS.extractSeconds,
    private readonly ocr: OcrSetup | Promise<OcrSetup> = englishOcr(),
  ) {}

  /** Reads the files in order. It stops after one that has more chunks than one batch, whose rest `entries` then gives. */
  async extract(
    sources: (FileLabel & { parts: AsyncIterable<Uint8Array> | Iterable<Uint8Array> })[],
    onProgress?: (progress: OcrProgress) => void,
  ): Promise<Extracted[]> {
    const ocr = await this.ocr;
    const child = (this.child = this.child?.connected ? this.child : this.start());
    const files = [];
    try {
      for (const [fileIndex, { parts, ...label }] of sources.entries()) {
        let lastPart: Uint8Array = new Uint8Array();
        for await (const bytes of parts) {
          if (lastPart.length > 0) await this.send(child, { type: 'part', fileIndex, bytes: lastPart });
          lastPart = bytes;
        }
        files.push({ ...label, lastPart });
      }
    } catch (error) {
      // It holds some of this file's parts, which must not become the start of the next.
      this.stop();
      throw error;
    }
    return this.ask({ type: 'extract', ocr, files }, onProgress);
  }

  /** A further batch of the file last extracted. */
  async entries(from: number): Promise<IndexEntry[]> {
    return (await this.ask({ type: 'entries', from })).flatMap(({ entries }) => entries);
  }

  stop(): void {
    this.child?.kill('SIGKILL');
    this.child = undefined;
  }

  private start(): ChildProcess {
    const child = startChild('extractor', [], [`--max-old-space-size=${LIMITS.extractorMemoryBytes / MIB}`]);
    // A process that cannot start, or has died, also fails the next `send`.
    child.send({ type: 'key', key: this.indexKey } satisfies ExtractorRequest);
    return child;
  }

  private send(child: ChildProcess, request: ExtractorRequest): Promise<void> {
    return new Promise((resolve, reject) =>
      child.send(request, (error) => (error ? reject(new ExtractorDied()) : resolve())),
    );
  }

  private ask(request: ExtractorRequest, onProgress?: (progress: OcrProgress) => void): Promise<Extracted[]> {
    const { child } = this;
    if (!child?.connected) return Promise.reject(new Error('The extractor has stopped.'));
    return new Promise((resolve, reject) => {
      const settle = (outcome: Extracted[] | Error): void => {
        clearTimeout(timer);
        child.off('message', onAnswer).off('exit', onExit);
        if (outcome instanceof Error) reject(outcome);
        else resolve(outcome);
      };
      const onAnswer = (answer: ExtractorAnswer | OcrProgress | PassedFault): void => {
        if ('passed' in answer)
          return log().error({ error: answer.passed }, 'a reader failed on part of a file');
        if ('fault' in answer) return settle(new ReaderFailed(answer.fault));
        if ('unreadable' in answer) return settle(new UnreadableFile(answer.unreadable));
        if (!('processed' in answer)) return settle(answer);
        // A scan is limited by its pages, so the time starts anew with each.
        timer.refresh();
        onProgress?.(answer);
      };
      const onExit = (): void => settle(new ExtractorDied());
      const timer = setTimeout(() => {
        settle(
          new UnreadableFile(
            `Reading the file took longer than the limit of ${LIMITS.extractSeconds / 60} minutes. If it is large, split it into smaller files. Otherwise it may be damaged, so save it again.`,
          ),
        );
        this.stop();
      }, this.limitSeconds * 1000);
      child.on('message', onAnswer).once('exit', onExit);
      this.send(child, request).catch(settle);
    });
  }
}

/** The process ended without answering: the file needed too much memory, or something else killed it. */
export class ExtractorDied extends Error {}

/** A bug in a reader. The same bytes would meet it again. */
export class ReaderFailed extends Error {
  constructor(readonly report: ErrorReport) {
    super('A reader failed.');
  }
}
