import { PARSE_ERROR } from '@modelcontextprotocol/server';
import { isProblem, Problem } from '@/lib/platform/errors/problem';
import type { Incoming } from '@/lib/server/http/exchange';
import { readJson } from '@/lib/server/http/read-body';
import { fromJsonText, isFiller } from './read-arguments';

export interface Message {
  id?: unknown;
  method?: unknown;
  params?: {
    name?: unknown;
    uri?: unknown;
    arguments?: unknown;
    clientInfo?: unknown;
    _meta?: Record<string, unknown>;
  };
}

export interface McpBody {
  body: unknown;
  messages: Message[];
}

/** A problem that a JSON-RPC client can read too. */
export function badMessage(code: number, message: string): Problem {
  return new Problem('INVALID_REQUEST', message, {
    members: { jsonrpc: '2.0', id: null, error: { code, message } },
  });
}

/** Clients send null for what they mean to leave out, and some pass a model's arguments on as the text that it wrote. */
function forgive(message: Message): void {
  if (message.params === null) delete message.params;
  const { params } = message;
  if (params?.arguments === undefined) return;
  params.arguments = fromJsonText(params.arguments);
  if (isFiller(params.arguments)) delete params.arguments;
}

/** Gives the body, and its messages: one, or a batch as revision 2025-03-26 allows. The SDK validates them. */
export async function readMessages(request: Incoming): Promise<McpBody> {
  const body = await readJson(request).catch((error: unknown) => {
    throw isProblem(error) && error.code === 'INVALID_REQUEST'
      ? badMessage(PARSE_ERROR, error.message)
      : error;
  });
  if (body === undefined) throw badMessage(PARSE_ERROR, 'The body is empty. Send a JSON-RPC message.');
  const messages = [body].flat().filter((each): each is Message => typeof each === 'object' && each !== null);

  messages.forEach(forgive);
  return { body, messages };
}
