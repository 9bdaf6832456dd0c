import { types } from 'node:util';
import { describeError, log } from './log';

/** Next.js prints an error that nothing caught with its message, which may quote a secret or a document. */
function logPrintedErrors(): void {
  const print = console.error;
  console.error = (...values: unknown[]): void => {
    const error = values.find(types.isNativeError);
    if (error) log().error({ error: describeError(error) }, 'a library printed an error');
    else print(...values);
  };
}

/** Logs an error that nothing caught, and goes on. Next.js would go on too, but only once a page has started it. */
export function outliveStrayErrors(): void {
  for (const event of ['uncaughtException', 'unhandledRejection'])
    process.on(event, (error: unknown) => log().error({ error: describeError(error) }, event));
  logPrintedErrors();
}
