import { openAsBlob, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import pLimit from 'p-limit';
import { Remote, RemoteError } from '@/cli/remote/remote';
import { say } from '@/cli/terminal';
import { LIMITS } from '@/lib/platform/config/limits';
import { StartupError } from '@/lib/platform/errors/startup-error';
import { tooLarge } from '@/lib/server/http/read-body';
import type { Job } from '@/lib/knowledge/jobs/job-schemas';

const SENDERS = 4;
const BAR_CHARS = 30;

interface IngestFlags {
  workspace?: string;
  library?: string;
  collection?: string;
  encoding?: string;
}

interface Source {
  path: string;
  sourceRef: string;
}

/** A file's source_ref starts at the folder that was named, so it is the same from any working directory. */
function* filesAt(path: string, sourceRef: string, above: string[] = []): Generator<Source> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats && above.length === 0) throw new StartupError(`There is no file or folder at ${path}.`, 2);
  if (stats?.isFile()) yield { path, sourceRef: sourceRef.normalize() };
  if (!stats?.isDirectory() || above.includes(realpathSync(path))) return;
  for (const name of readdirSync(path)
    .sort()
    .filter((each) => !/^(\.|~\$|node_modules$)/.test(each))) {
    yield* filesAt(join(path, name), `${sourceRef}/${name}`, [...above, realpathSync(path)]);
  }
}

function listSources(paths: string[]): Source[] {
  const sources = new Map<string, Source>();
  for (const source of paths.flatMap((path) => [...filesAt(resolve(path), basename(resolve(path)))])) {
    const other = sources.get(source.sourceRef);
    if (other && other.path !== source.path)
      throw new StartupError(
        `${other.path} and ${source.path} would replace each other. Name the folder that holds both.`,
        2,
      );
    sources.set(source.sourceRef, source);
  }
  return [...sources.values()];
}

async function send(
  remote: Remote,
  { path, sourceRef }: Source,
  flags: IngestFlags,
): Promise<'indexed' | 'unchanged' | 'empty'> {
  const file = await openAsBlob(path);
  if (file.size === 0) return 'empty';
  if (file.size > LIMITS.uploadBytes) throw tooLarge('The file', LIMITS.uploadBytes);
  const form = new FormData();
  const fields = {
    workspace_id: flags.workspace,
    library_uid: flags.library,
    collection: flags.collection,
    encoding: flags.encoding,
    source_ref: sourceRef,
  };
  for (const [name, value] of Object.entries(fields)) if (value) form.set(name, value);
  form.set('file', file, basename(path));
  const { status, body } = await remote.send<Job>('POST', '/library/api/ingest/', form);
  let job = body;
  for (
    let pauseMs = 30;
    job.status === 'pending' || job.status === 'processing';
    pauseMs = Math.min(2 * pauseMs, 1000)
  ) {
    await sleep(pauseMs);
    job = await remote.call<Job>('GET', `/library/api/jobs/${job.job_id}/`);
  }
  if (job.error) throw new Error(job.error);
  for (const warning of job.warnings ?? []) {
    drawBar(1, 1);
    say(`${sourceRef}: warning: ${warning}`);
  }
  return status === 200 ? 'unchanged' : 'indexed';
}

function drawBar(done: number, total: number): void {
  if (!process.stderr.isTTY) return;
  const filled = Math.round((BAR_CHARS * done) / total);
  process.stderr.write(
    done < total ? `\r[${'#'.repeat(filled).padEnd(BAR_CHARS, '-')}] ${done}/${total}` : '\r\x1b[K',
  );
}

async function ingest(paths: string[], flags: IngestFlags): Promise<void> {
  if (!flags.workspace === !flags.library) throw new StartupError('Give either --workspace or --library.', 2);
  const sources = listSources(paths);
  const remote = Remote.connect();
  const counts = { indexed: 0, unchanged: 0, empty: 0, failed: 0 };
  let done = 0;
  drawBar(done, sources.length);
  await pLimit(SENDERS).map(sources, async (source) => {
    const outcome = await send(remote, source, flags).catch((error: Error) => {
      // These would be the same for every file.
      if (
        error instanceof StartupError &&
        (!(error instanceof RemoteError) || [401, 404].includes(error.status))
      )
        throw error;
      drawBar(1, 1);
      say(`${source.sourceRef}: ${error.message}`);
      return 'failed' as const;
    });
    counts[outcome]++;
    drawBar(++done, sources.length);
  });
  const summary = `${Object.entries(counts)
    .map(([outcome, amount]) => `${amount} ${outcome}`)
    .join(', ')}.`;
  if (counts.failed > 0) throw new StartupError(summary);
  say(summary);
}

export function addIngestCommand(program: Command): void {
  program
    .command('ingest <paths...>')
    .description('send files and folders, skipping what has not changed')
    .option('--workspace <id>', 'the workspace to put them in')
    .option('--library <uid>', 'or the library')
    .option('--collection <name>', 'a collection to put them in')
    .option('--encoding <name>', "text files' encoding, if it is detected wrongly")
    .action(ingest);
}
