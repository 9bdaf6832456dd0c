import { types } from 'node:util';
import { quotesValues } from '@/lib/platform/errors/database-faults';
import { errorCode } from '@/lib/platform/errors/startup-error';
import { sourceFrame } from './source-frames';

export interface ErrorReport {
  type: string;
  code?: string;
  message?: string;
  frames?: string[];
  cause?: ErrorReport;
}

const MAX_MESSAGE_CHARS = 1000;
const MAX_CAUSES = 3;

/** Parsers quote their input, Prisma its arguments, and our own problems what the caller sent. */
const QUOTING_TYPE = /^(SyntaxError|AssertionError|PrismaClientValidationError|Problem)$/;
/** Node quotes the argument or the header that it refuses. */
const QUOTING_MESSAGE = /\. Received |is an invalid header/;
/** Our tokens, any JWT, and the password in a URL. */
const SECRET = /\bmn[a-z]_[0-9a-f]{8,}|\beyJ[\w.-]{8,}|(?<=:\/\/[^\s/:]{0,100}:)\S+(?=@)/g;

function safeMessage(error: Error): string {
  const message = String(error.message);
  return QUOTING_TYPE.test(error.name) || QUOTING_MESSAGE.test(message) || quotesValues(error)
    ? '[left out, since it may quote content]'
    : message.slice(0, MAX_MESSAGE_CHARS).replace(SECRET, '[secret]');
}

/** An error as it is logged. Its other fields, such as a database's `detail`, are never included. */
export function describeError(error: unknown, depth = 0): ErrorReport {
  if (!types.isNativeError(error) && !(error instanceof Error)) return { type: typeof error };
  // A message of several lines could pass for frames.
  const lines = error.stack?.replace(error.message, '').split('\n') ?? [];
  return {
    type: error.name === 'Error' ? error.constructor.name : error.name,
    code: errorCode(error),
    message: safeMessage(error),
    frames: lines.filter((line) => /^\s+at /.test(line)).map((line) => sourceFrame(line.trim())),
    cause: error.cause && depth < MAX_CAUSES ? describeError(error.cause, depth + 1) : undefined,
  };
}
