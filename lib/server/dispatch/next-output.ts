// Next.js has no option for what it prints, so this file replaces two methods of `console`. When either is no
// longer needed, test/project/library-patches.test.ts or test/server/failures.test.ts fails.
import { types } from 'node:util';
import { describeError } from '@/lib/platform/runtime/describe-error';
import { log } from '@/lib/platform/runtime/log';

/** Even when it is quiet, Next.js reports its start on stdout, which is kept for the setup link. */
export async function withoutStdout(start: () => Promise<void>): Promise<void> {
  const print = console.log;
  console.log = () => {};
  await start().finally(() => (console.log = print));
}

/** Next.js prints an error that nothing caught whole, with a database's detail or whatever else it holds. */
export function logPrintedErrors(): void {
  const print = console.error;
  console.error = (...values: unknown[]): void => {
    const error = values.find(types.isNativeError);
    if (error) log().error({ error: describeError(error) }, 'a library printed an error');
    else print(...values);
  };
}
