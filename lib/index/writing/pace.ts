import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 2;

/** Lets long work on the server's own thread give way to requests, and end when the server stops. */
export class Pace {
  private since = performance.now();

  constructor(private readonly stopping: AbortSignal) {}

  get due(): boolean {
    return performance.now() - this.since > SLICE_MS;
  }

  async giveWay(): Promise<void> {
    await setImmediate();
    this.stopping.throwIfAborted();
    this.since = performance.now();
  }
}
