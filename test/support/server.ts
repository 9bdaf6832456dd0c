import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, mkdirSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { packageRoot } from '@/lib/platform/config/package-root';
import type { Environment } from '@/lib/platform/config/setting-readers';
import { freePort } from '@/lib/platform/embedded-postgres/cluster';

export interface Running {
  child: ChildProcess;
  output: { stdout: string; stderr: string };
  exited: Promise<number | null>;
}

export interface TestServer extends Running {
  url: string;
  env: Environment;
  setupLink?: string;
  stop(signal?: NodeJS.Signals): Promise<number | null>;
}

const KEPT_OUTPUT_CHARS = 1_000_000;

export function temporaryFolder(): string {
  return mkdtempSync(join(tmpdir(), 'mnemosyne-test-'));
}

/** Appends to a file under test-results, which the last test reads to look for secrets in logs. */
export function keepForScan(name: string, text: string): void {
  if (!process.env.KEEP_FOR_SCAN) return;
  const folder = join(packageRoot(), 'test-results', 'scan');
  mkdirSync(folder, { recursive: true });
  appendFileSync(join(folder, name), text);
}

/** Runs the built command, away from any `.env` and with none of the caller's settings. */
export function startCommand(
  args: string[],
  env: Environment,
  options: SpawnOptions & { input?: string; node?: string; script?: string; through?: string[] } = {},
): Running {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(MNEMOSYNE_|DATABASE_URL|PORT$|NODE_ENV$)/.test(name),
  );
  const script = options.script ?? join(packageRoot(), 'dist', 'mnemosyne.js');
  const [program = '', ...before] = [...(options.through ?? []), options.node ?? process.execPath];
  const child = spawn(program, [...before, script, ...args], {
    cwd: tmpdir(),
    ...options,
    env: { ...Object.fromEntries(inherited), ...env } as NodeJS.ProcessEnv,
  });
  const output = { stdout: '', stderr: '' };
  child.stdout?.setEncoding('utf8').on('data', (text: string) => (output.stdout += text));
  child.stderr?.setEncoding('utf8').on('data', (text: string) => {
    if (output.stderr.length < KEPT_OUTPUT_CHARS) output.stderr += text;
    keepForScan('logs.txt', text);
  });
  child.stdin?.on('error', () => {}).end(options.input);
  return { child, output, exited: once(child, 'close').then(([code]) => code as number | null) };
}

export async function runCommand(
  args: string[],
  env: Environment,
  input?: string,
): Promise<{ code: number | null; stdout: string; stderr: string }> {
  const { output, exited } = startCommand(args, env, { input });
  return { code: await exited, ...output };
}

export async function waitFor<T>(
  what: string,
  check: () => T | Promise<T>,
  seconds = 90,
): Promise<NonNullable<Exclude<T, false>>> {
  for (const deadline = Date.now() + seconds * 1000; Date.now() < deadline; await sleep(25)) {
    const value = await check();
    if (value) return value as NonNullable<Exclude<T, false>>;
  }
  throw new Error(`Gave up waiting for ${what}.`);
}

export async function startServer(
  settings: Environment,
  options: Parameters<typeof startCommand>[2] = {},
): Promise<TestServer> {
  // The model would take a core from every test, so only those that ask for it have it.
  const defaults = { MNEMOSYNE_RATE_LIMIT: '0', MNEMOSYNE_EMBEDDINGS: 'off' };
  const env = { PORT: String(await freePort()), ...defaults, ...settings };
  const running = startCommand(['serve'], env, options);
  const { child, output, exited } = running;
  await waitFor(
    'the server to start',
    () => {
      if (child.exitCode !== null)
        throw new Error(`The server exited with ${child.exitCode}: ${output.stderr}`);
      return output.stderr.includes('is ready at');
    },
    600,
  );
  const url = `http://127.0.0.1:${env.PORT}`;
  // One round trip, after which all that the server printed as it started has arrived.
  await fetch(`${url}/healthz`);
  const stop = (signal: NodeJS.Signals = 'SIGTERM'): Promise<number | null> => (child.kill(signal), exited);
  return { ...running, url, env, setupLink: /^http\S+setup#\w+$/m.exec(output.stdout)?.[0], stop };
}
