// The entry point of a process that runs the local model. It ends when the server does.
import { constants, setPriority } from 'node:os';
import { describeError, type ErrorReport } from '@/lib/platform/runtime/describe-error';
import { EmbeddingFailure, type Passage, type Window } from './embedder';
import type { ModelFiles } from './model-files';
import { OnnxModel } from './onnx-model';

export interface ModelOptions {
  files: ModelFiles;
  threads: number;
  /** It gives way to everything else on the machine. */
  background: boolean;
}

export interface ModelRequest {
  id: number;
  passages: Passage[];
}

export type ModelAnswer = { id: number } & (
  { windows: Window[][] } | (Pick<EmbeddingFailure, 'message' | 'blame'> & { fault?: ErrorReport })
);

const { files, threads, background } = JSON.parse(process.argv[2] ?? '') as ModelOptions;
// The runtime's threads take the priority of the one that starts them.
if (background) setPriority(constants.priority.PRIORITY_LOW);
let model: Promise<OnnxModel> | undefined;

async function answer({ id, passages }: ModelRequest): Promise<ModelAnswer> {
  try {
    const loaded = await (model ??= OnnxModel.load(files, threads));
    const windows = [];
    for (const passage of passages) windows.push(await loaded.embed(passage));
    return { id, windows };
  } catch (error) {
    const known = error instanceof EmbeddingFailure ? error : undefined;
    const message = known?.message ?? 'The model gave no vector. It may not be one that embeds sentences.';
    const fault = known ? known.cause : error;
    return { id, message, blame: known?.blame ?? 'input', fault: fault ? describeError(fault) : undefined };
  }
}

// Requests take turns by the window, so a query waits for no more than one window of a long memory.
process.on('message', (request: ModelRequest) => void answer(request).then((each) => process.send?.(each)));
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
// A terminal's Ctrl-C reaches this process too, and the server may still have searches to finish.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {});
