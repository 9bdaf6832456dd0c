import { readFile } from 'node:fs/promises';
import { statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import pLimit from 'p-limit';
import { Remote } from '@/cli/remote/remote';
import {
  addTargetFlags,
  explainTarget,
  failsEveryFile,
  sendDocument,
  SENDERS,
  targetOf,
  type TargetFlags,
} from '@/cli/remote/send-document';
import { folderSource } from '@/cli/sync/folder-source';
import type { Remark, SourceFile } from '@/cli/sync/source';
import { say, showProgress } from '@/cli/terminal';
import { sourceRefOf } from '@/cli/walk-folder';
import { LIMITS } from '@/lib/platform/config/limits';
import { StartupError } from '@/lib/platform/errors/startup-error';
import { tooLarge } from '@/lib/server/http/read-body';
import type { Job } from '@/lib/knowledge/jobs/job-schemas';

/** A file to send, or why one cannot be. */
type Sendable = Pick<SourceFile, 'name' | 'size' | 'read'> | Remark;

/** A folder is listed as a sync lists it, so what it ignores or only links to stays out. A file that is named is always sent. */
async function filesAt(path: string): Promise<Sendable[]> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new StartupError(`There is no file or folder at ${path}.`, 2);
  if (!stats.isDirectory())
    return [{ name: sourceRefOf(basename(path), ''), size: stats.size, read: () => readFile(path) }];
  const { files, skipped, failed, gaps } = await folderSource(path, []).list();
  for (const { name, reason } of skipped) say(`${name}: skipped: ${reason}`);
  return [...files, ...failed, ...gaps];
}

async function listFiles(paths: string[]): Promise<Sendable[]> {
  const found = new Map<string, { top: string; file: Sendable }>();
  for (const top of new Set(paths.map((path) => resolve(path))))
    for (const file of await filesAt(top)) {
      const other = found.get(file.name)?.top ?? top;
      if (other !== top)
        throw new StartupError(
          `${other} and ${top} both have ${file.name}, so they would replace each other. Name the folder that holds both.`,
          2,
        );
      found.set(file.name, { top, file });
    }
  return [...found.values()].map(({ file }) => file);
}

async function send(
  remote: Remote,
  file: Sendable,
  fields: Record<string, string | undefined>,
): Promise<'indexed' | 'unchanged' | 'empty'> {
  if ('reason' in file) throw new Error(file.reason);
  if (file.size === 0) return 'empty';
  if (file.size > LIMITS.uploadBytes) throw tooLarge('The file', LIMITS.uploadBytes);
  const { status, body } = await sendDocument(
    remote,
    { ...fields, source_ref: file.name },
    new Blob([(await file.read()) as BlobPart]),
  );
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
  for (const warning of job.warnings ?? []) say(`${file.name}: warning: ${warning}`);
  return status === 200 ? 'unchanged' : 'indexed';
}

async function ingest(paths: string[], flags: TargetFlags): Promise<void> {
  const fields = { ...targetOf(flags), collection: flags.collection, encoding: flags.encoding };
  const sources = await listFiles(paths);
  const remote = Remote.connect();
  const counts = { indexed: 0, unchanged: 0, empty: 0, failed: 0 };
  let done = 0;
  showProgress('Sending', done, sources.length);
  await pLimit(SENDERS).map(sources, async (source) => {
    const outcome = await send(remote, source, fields).catch((error: Error) => {
      if (failsEveryFile(error)) throw explainTarget(error, flags);
      say(`${source.name}: ${error.message}`);
      return 'failed' as const;
    });
    counts[outcome]++;
    showProgress('Sending', ++done, sources.length);
  });
  const summary = `${Object.entries(counts)
    .map(([outcome, amount]) => `${amount} ${outcome}`)
    .join(', ')}.`;
  if (counts.failed > 0) throw new StartupError(summary);
  say(summary);
}

export function addIngestCommand(program: Command): void {
  addTargetFlags(program.command('ingest <paths...>'))
    .description('send files and folders, skipping what has not changed')
    .action(ingest);
}
