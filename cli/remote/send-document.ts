import type { Command } from 'commander';
import type { IngestFields } from '@/lib/knowledge/ingest/ingest-schemas';
import type { Job } from '@/lib/knowledge/jobs/job-schemas';
import { StartupError } from '@/lib/platform/errors/startup-error';
import { RemoteError, type Remote } from './remote';

/** How many files are sent at a time. */
export const SENDERS = 4;

export interface TargetFlags {
  workspace?: string;
  library?: string;
  collection?: string;
  encoding?: string;
}

export function addTargetFlags(command: Command): Command {
  return command
    .option('--workspace <id>', 'the workspace to put them in')
    .option('--library <uid>', 'or the library')
    .option('--collection <name>', 'a collection to put them in')
    .option('--encoding <name>', "text files' encoding, if it is detected wrongly");
}

export function targetOf({ workspace, library }: TargetFlags): Record<string, string> {
  if (workspace && !library) return { workspace_id: workspace };
  if (library && !workspace) return { library_uid: library };
  throw new StartupError('Give either --workspace or --library.', 2);
}

/** Adds the way out to the server's answer that it knows no such target. */
export function explainTarget(error: unknown, { workspace }: TargetFlags): unknown {
  if (!(error instanceof RemoteError && error.status === 404)) return error;
  const command = workspace ? 'workspaces' : 'libraries';
  return new RemoteError(
    `${error.message} "mnemosyne ${command} list" shows yours, and "mnemosyne ${command} create" makes one. A token with the ingest scope finds only the libraries that it lists.`,
    404,
  );
}

export function sendDocument(
  remote: Remote,
  fields: IngestFields & { source_ref: string },
  file: Blob,
): Promise<{ status: number; body: Job }> {
  const form = new FormData();
  // The name is sent by itself too, since a form turns a quote in a file's name into %22.
  const filename = fields.source_ref.split(/[/\\]/).at(-1);
  for (const [name, value] of Object.entries({ filename, ...fields })) if (value) form.set(name, value);
  form.set('file', file, filename);
  return remote.send<Job>('POST', '/library/api/ingest/', form);
}

/** Whether every other file would fail in the same way. */
export function failsEveryFile(error: unknown): boolean {
  return error instanceof RemoteError ? [401, 404].includes(error.status) : error instanceof StartupError;
}
