import { spawn } from 'node:child_process';
import { freePort } from '@/lib/platform/embedded-postgres/cluster';
import { waitFor } from '@/test/support/server';

export interface Llama {
  /** Ends in /v1. */
  url: string;
  /** The end of what it has logged. */
  log(): string;
  stop(): Promise<void>;
}

/**
 * llama.cpp's server. It embeds with all-MiniLM-L6-v2, and refuses an input of more than that model's 512 tokens.
 * For `chat` it has a model of random weights.
 */
export async function startLlama({ apiKey, chat }: { apiKey: string; chat?: boolean }): Promise<Llama> {
  const setting = chat ? 'LLAMA_CHAT_MODEL_PATH' : 'LLAMA_MODEL_PATH';
  const { LLAMA_SERVER_PATH: program, [setting]: model } = process.env;
  if (!program || !model)
    throw new Error(`Run this with \`npm run test:interop\`, or set LLAMA_SERVER_PATH and ${setting}.`);
  const port = String(await freePort());
  const child = spawn(
    program,
    [
      chat ? '--jinja' : '--embeddings',
      '--model',
      model,
      '--host',
      '127.0.0.1',
      '--port',
      port,
      '--threads',
      '1',
    ],
    {
      // The libraries that multiply matrices have threads of their own.
      env: { LLAMA_API_KEY: apiKey, OMP_NUM_THREADS: '1', MKL_NUM_THREADS: '1' },
      stdio: ['ignore', 'ignore', 'pipe'],
    },
  );
  let [log, running] = ['', true];
  child.stderr.on('data', (text) => (log = (log + text).slice(-100_000)));
  child.on('error', ({ message }) => (log += message));
  const closed = new Promise((resolve) => child.once('close', resolve)).then(() => void (running = false));
  const stop = (): Promise<void> => (child.kill('SIGKILL'), closed);

  const url = `http://127.0.0.1:${port}/v1`;
  try {
    await waitFor('llama-server to load its model', () => {
      if (!running) throw new Error(`${program} exited: ${log}`);
      return fetch(`${url}/health`).then(
        ({ ok }) => ok,
        () => false,
      );
    });
  } catch (error) {
    await stop();
    throw error;
  }
  return { url, log: () => log, stop };
}
