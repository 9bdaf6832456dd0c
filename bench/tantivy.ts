import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { STOP_WORDS } from '@/lib/index/terms/stop-words';
import { packageRoot } from '@/lib/platform/config/package-root';
import { temporaryFolder } from '@/test/support/server';
import type { Corpus } from './scifact';
import type { Timer } from './searcher';
import { passageMaker } from './shuffled';
import type { Stage } from './stage';

/** Indexes the same passages, with our stop words. Gives what times the queries, inside Tantivy's own process. */
export async function startTantivy(stage: Stage, corpus: Corpus, chunks: number): Promise<Timer> {
  const [peers, folder] = [join(packageRoot(), 'bench', 'peers'), temporaryFolder()];
  const child = spawn(
    join(peers, '.venv', 'bin', 'python'),
    ['tantivy_search.py', folder, [...STOP_WORDS].join(' ')],
    {
      cwd: peers,
      stdio: ['pipe', 'pipe', 'inherit'],
    },
  );
  stage.atEnd(() => (child.kill('SIGKILL'), rmSync(folder, { recursive: true })));
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  async function ask(line: string): Promise<number[]> {
    child.stdin.write(`${line}\n`);
    return String((await lines.next()).value)
      .split(' ')
      .map(Number);
  }

  const passage = passageMaker(corpus);
  for (let sent = 0; sent < chunks; sent++)
    if (!child.stdin.write(`${passage()}\n`)) await once(child.stdin, 'drain');
  if ((await ask(''))[0] !== chunks) throw new Error('Tantivy did not index every passage.');
  return async (queries) => {
    const answers = [];
    for (const { text } of queries) answers.push(await ask(text));
    if (!answers.every(([hits]) => hits)) throw new Error('Tantivy found nothing for a query.');
    return answers.map(([, milliseconds]) => milliseconds ?? NaN);
  };
}
