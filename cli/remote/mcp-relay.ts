import { say } from '@/cli/terminal';
import { VERSION } from '@/lib/platform/config/version';
import type { Message } from '@/lib/server/mcp/read-messages';
import { refusalText, unreachable } from './remote';

// Both are below the minute after which clients commonly give up with no reason to show.
const CALL_SECONDS = 45;
const OTHER_SECONDS = 10;

const PARSE_ERROR = -32700;
const RELAY_FAILED = -32000;

interface RpcError {
  code: number;
  message: string;
}

interface Answer {
  jsonrpc?: string;
  error?: RpcError;
  id?: unknown;
  detail?: string;
}

const failure = (id: unknown, error: RpcError): Answer => ({ jsonrpc: '2.0', id, error });

/** Revision 2026-07-28 repeats parts of a message in headers, encoded unless they are plain ASCII. */
function protocolHeaders({ method, params }: Message): Record<string, string> {
  const revision = params?._meta?.['io.modelcontextprotocol/protocolVersion'];
  if (revision === undefined) return {};
  const values = {
    'mcp-protocol-version': revision,
    'mcp-method': method,
    'mcp-name': params?.name ?? params?.uri,
  };
  return Object.fromEntries(
    Object.entries(values)
      .filter((entry): entry is [string, string] => typeof entry[1] === 'string')
      .map(([name, text]) => [
        name,
        /^[!-~]+$/.test(text) ? text : `=?base64?${Buffer.from(text).toString('base64')}?=`,
      ]),
  );
}

/**
 * Carries a stdio client's messages to a server as they are. The SDK's stdio transport would drop one that it finds
 * invalid, which leaves its sender waiting, where the server forgives it or says what is wrong.
 */
export class McpRelay {
  constructor(
    private readonly url: string,
    private readonly token?: string,
  ) {}

  /** What to write back for one line, if anything. Every request gets an answer. */
  async answer(line: string): Promise<Answer | Answer[] | undefined> {
    let body: unknown;
    try {
      body = JSON.parse(line);
    } catch {
      return failure(null, { code: PARSE_ERROR, message: 'The line is not valid JSON.' });
    }
    const messages = [body].flat().map((each): Message => Object(each));
    const outcome = await this.send(line, messages);
    if (!('error' in outcome)) return outcome.answer;
    say(outcome.error.message);
    const failures = messages
      .filter((message) => 'id' in message && !('result' in message || 'error' in message))
      .map(({ id }) => failure(id, outcome.error));
    return Array.isArray(body) && failures.length > 0 ? failures : failures[0];
  }

  private async send(
    line: string,
    messages: Message[],
  ): Promise<{ answer?: Answer | Answer[] } | { error: RpcError }> {
    const seconds = messages.some(({ method }) => method === 'tools/call') ? CALL_SECONDS : OTHER_SECONDS;
    const signal = AbortSignal.timeout(seconds * 1000);
    const failed = (message: string): { error: RpcError } => ({
      error: { code: RELAY_FAILED, message },
    });
    try {
      const response = await fetch(`${this.url}/mcp`, {
        method: 'POST',
        headers: {
          accept: 'application/json, text/event-stream',
          'content-type': 'application/json',
          'user-agent': `mnemosyne/${VERSION}`,
          ...(this.token && { authorization: `Bearer ${this.token}` }),
          ...protocolHeaders(messages[0] ?? {}),
        },
        body: line,
        redirect: 'manual',
        signal,
      });
      const answer = (await response.json().catch(() => signal.throwIfAborted())) as Answer | undefined;
      if (response.status === 202 && messages.every((message) => !('id' in message && 'method' in message)))
        return {};
      const [first] = [answer].flat();
      if (first?.jsonrpc === '2.0')
        return first.error && first.id === null ? { error: first.error } : { answer };
      if (response.status === 401 && !this.token)
        return failed(`${this.url} needs a token. Set MNEMOSYNE_TOKEN.`);
      const advice = response.status === 401 ? ' Check MNEMOSYNE_TOKEN.' : '';
      return failed(refusalText(this.url, response.status, answer) + advice);
    } catch (error) {
      return failed(
        signal.aborted
          ? `${this.url} did not answer within ${seconds} seconds.`
          : unreachable(this.url, error as Error).message,
      );
    }
  }
}
