import { CommanderError } from 'commander';
import { isProblem } from '@/lib/platform/errors/problem';
import { StartupError } from '@/lib/platform/errors/startup-error';
import { describeError } from '@/lib/platform/runtime/describe-error';
import { say } from './terminal';

/** Says what went wrong in one line, and gives the exit code. */
function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  say(error instanceof Error ? error.message : String(error));
  // These are the language's own errors, so they mean a bug, and its reporter needs to say where.
  if (error instanceof TypeError || error instanceof RangeError || error instanceof ReferenceError)
    for (const frame of describeError(error).frames ?? []) say(`  ${frame}`);
  if (error instanceof StartupError) return error.exitCode;
  return isProblem(error) && error.code === 'INVALID_REQUEST' ? 2 : 1;
}

/** Does a command's work, and then ends the process. */
export async function runProgram(work: () => Promise<unknown>): Promise<never> {
  // A reader such as `head` may leave early, and that must not stop a command before it has closed the database.
  process.stdout.on('error', () => {});
  process.stderr.on('error', () => {});
  await work().catch((error: unknown) => (process.exitCode = report(error)));
  // Libraries leave timers behind, so the process is ended, once what it wrote has been taken.
  await Promise.all(
    [process.stdout, process.stderr].map((stream) => new Promise((resolve) => stream.write('', resolve))),
  );
  process.exit();
}
