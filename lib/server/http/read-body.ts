import { isUtf8 } from 'node:buffer';
import { LIMITS, MIB } from '@/lib/platform/config/limits';
import { isProblem, Problem } from '@/lib/platform/errors/problem';
import type { Incoming } from './exchange';

export function mediaType(request: Incoming): string {
  return request.headers.get('content-type')?.split(';')[0]?.trim().toLowerCase() ?? '';
}

export function tooLarge(what: string, maxBytes: number): Problem {
  return new Problem('TOO_LARGE', `${what} is over the limit of ${maxBytes / MIB} MiB.`);
}

/** Passes the body on as it arrives, and stops at the limit whatever Content-Length claimed. */
export async function* limitedBody(
  request: Incoming,
  maxBytes: number,
  overLimit: () => Problem,
): AsyncGenerator<Uint8Array> {
  if (Number(request.headers.get('content-length')) > maxBytes) throw overLimit();
  const encoding = request.headers.get('content-encoding');
  if (encoding && encoding !== 'identity')
    throw new Problem('UNSUPPORTED_TYPE', 'Send the body without a Content-Encoding.');
  let total = 0;
  try {
    for await (const piece of request.body) {
      if ((total += piece.length) > maxBytes) throw overLimit();
      yield piece;
    }
  } catch (error) {
    throw isProblem(error) ? error : new Problem('INVALID_REQUEST', 'The body was cut off. Send it again.');
  }
}

const [QUOTE, BACKSLASH, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\[]{}');

/** Runs before the parser, which would build the whole structure first. */
function nestsTooDeep(bytes: Buffer): boolean {
  let depth = 0;
  let inString = false;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) inString = !inString;
    else if (inString) at += byte === BACKSLASH ? 1 : 0;
    else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) depth--;
    else if ((byte === OPEN_ARRAY || byte === OPEN_OBJECT) && ++depth > LIMITS.jsonDepth) return true;
  }
  return false;
}

export function parseJson(bytes: Buffer): unknown {
  if (!isUtf8(bytes)) throw new Problem('INVALID_REQUEST', 'The body is not UTF-8. Send JSON as UTF-8.');
  if (nestsTooDeep(bytes))
    throw new Problem(
      'INVALID_REQUEST',
      `The JSON is nested deeper than the limit of ${LIMITS.jsonDepth} levels.`,
    );
  try {
    return JSON.parse(bytes.toString().replace(/^\uFEFF/, ''));
  } catch (error) {
    // The parser's message quotes the body, which may hold a password.
    const position = /position (\d+)/.exec((error as Error).message)?.[1];
    throw new Problem(
      'INVALID_REQUEST',
      `The body is not valid JSON${position ? ` at position ${position}` : ''}.`,
    );
  }
}

/** Gives undefined for an empty body. */
export async function readJson(request: Incoming, maxBytes: number = LIMITS.jsonBytes): Promise<unknown> {
  const pieces = [];
  for await (const piece of limitedBody(request, maxBytes, () => tooLarge('The JSON body', maxBytes)))
    pieces.push(piece);
  const bytes = Buffer.concat(pieces);
  if (bytes.length === 0) return undefined;
  if (!/^application\/([\w.-]+\+)?json$/.test(mediaType(request))) {
    throw new Problem('UNSUPPORTED_TYPE', 'Send the body as JSON, with "Content-Type: application/json".');
  }
  return parseJson(bytes);
}
