import type { z } from 'zod';
import type { CallNotes } from '@/lib/access/attribution/call-notes';
import { reportedClient } from '@/lib/access/attribution/client-name';
import { checkSignature } from '@/lib/access/attribution/verify-signature';
import { authenticate, blame } from '@/lib/access/credentials/authenticate';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import type { Scope } from '@/lib/access/rights/scopes';
import type { ToolName } from '@/lib/access/rights/tools';
import { toProblem } from '@/lib/platform/runtime/to-problem';
import { parseInput } from '@/lib/platform/schemas/parse-input';
import { jsonReply, Reply, type Incoming } from './exchange';
import { fromFetchRequest, toFetchResponse } from './fetch-adapter';
import { observe } from './observe';
import { problemReply } from './problem-reply';
import { requireWithinRateLimit } from './rate-limit';
import { readJson } from './read-body';

/** No credential; any that works on REST; any that works on MCP; or one with the scope, or any one of the scopes. */
export type Access = 'public' | 'any' | 'mcp' | Scope | [Scope, ...Scope[]];

interface HandlerInput<A extends Access, Body, Query, Result> {
  request: Incoming;
  principal: A extends 'public' ? undefined : Principal;
  call: CallNotes;
  body: Body;
  query: Query;
  /** A path parameter, by its name in the folder's brackets. */
  param(name: string): string;
  /** For a result whose status or headers are not always the same. */
  reply(status: number, result: Result, headers?: Record<string, string>): Reply;
}

export interface RouteSpec<A extends Access = Access, Body = unknown, Query = unknown, Result = unknown> {
  summary: string;
  access: A;
  /** The MCP tool whose work this route does, under which its calls are counted. */
  tool?: ToolName | ((principal: Principal) => ToolName | undefined);
  /** Lets a request in without a principal. */
  unless?(headers: Incoming['headers']): boolean;
  body?: z.ZodType<Body>;
  query?: z.ZodType<Query>;
  /** Filters the result, so a field that it does not name cannot leak. Without it the answer is 204. */
  response?: z.ZodType<Result>;
  /** The statuses of success, the usual one first. */
  statuses?: number[];
  /** For the API reference, where the handler reads the body or writes the reply itself. */
  consumes?: Record<string, z.ZodType>;
  produces?: string[];
  handle(input: HandlerInput<A, Body, Query, NoInfer<Result>>): Promise<NoInfer<Result> | Reply>;
}

/** A Next.js route handler. `serve` skips Next.js and calls `answer`, which is all that the handler does. */
export interface Route {
  (request: Request, context: { params: Promise<Record<string, string>> }): Promise<Response>;
  answer(request: Incoming): Promise<Reply>;
  spec: RouteSpec;
}

/** The routes at one path, by method. */
export interface Endpoint {
  pattern: string;
  routes: Record<string, Route>;
}

/** By method. MCP's others are left out, since they exist only to be refused. */
export function offeredRoutes({ routes }: Endpoint): [method: string, route: Route][] {
  return Object.entries(routes).filter(([method, { spec }]) => spec.access !== 'mcp' || method === 'POST');
}

function readQuery({ target }: Incoming): Record<string, string> {
  const start = target.indexOf('?');
  return Object.fromEntries(
    [...new URLSearchParams(start < 0 ? '' : target.slice(start))].filter(([, value]) => value !== ''),
  );
}

async function requireAccess(principal: Principal, access: Exclude<Access, 'public'>): Promise<void> {
  await requireWithinRateLimit(principal);
  if (Array.isArray(access)) requireScope(principal, ...access);
  else if (access !== 'any' && access !== 'mcp') requireScope(principal, access);
}

/** Notes what the request says about the agent behind it. */
async function noteAgent(request: Incoming, call: CallNotes): Promise<Incoming> {
  const { headers } = request;
  const name = headers.get('x-client-name');
  if (name !== null) call.reported = reportedClient(name, headers.get('x-client-version'));
  const signed =
    headers.get('signature') !== null ||
    headers.get('signature-input') !== null ||
    headers.get('signature-key') !== null;
  return signed
    ? { ...request, body: await checkSignature(request, (check) => (call.signature = check)) }
    : request;
}

async function run(
  spec: RouteSpec,
  request: Incoming,
  principal: Principal | undefined,
  call: CallNotes,
): Promise<Reply> {
  const { response } = spec;
  const reply = (status: number, result: unknown, headers?: Record<string, string>): Reply =>
    response ? jsonReply(status, response.parse(result), headers) : new Reply(204);
  const query = spec.query && parseInput(spec.query, readQuery(request));
  const json = spec.body && (await readJson(request));
  const body = spec.body && parseInput(spec.body, json === undefined ? {} : json);
  const tool = typeof spec.tool === 'function' ? principal && spec.tool(principal) : spec.tool;
  if (tool) call.tools = [tool];
  const result = await spec.handle({
    request,
    principal,
    call,
    body,
    query,
    reply,
    param: (name) => request.params[name] ?? '',
  });
  return result instanceof Reply ? result : reply(spec.statuses?.[0] ?? 200, result);
}

/** Wraps a handler: authenticate, limit, authorise, parse, run, filter, record. */
export function route<A extends Access, Body = undefined, Query = undefined, Result = void>(
  typedSpec: RouteSpec<A, Body, Query, Result>,
): Route {
  const spec = typedSpec as unknown as RouteSpec;

  async function answer(request: Incoming): Promise<Reply> {
    const started = performance.now();
    const call: CallNotes = {};
    let principal, problem, reply;
    try {
      if (spec.access !== 'public' && !spec.unless?.(request.headers)) {
        principal = await authenticate(request, spec.access === 'mcp' ? 'mcp' : 'rest');
        await requireAccess(principal, spec.access);
      }
      reply = await run(spec, principal ? await noteAgent(request, call) : request, principal, call);
      if (call.warning)
        reply = new Reply(
          reply.status,
          { ...reply.headers, 'x-mnemosyne-attribution-warning': call.warning },
          reply.body,
        );
    } catch (error) {
      problem = toProblem(principal ? blame(error, principal) : error, request.id);
      reply = problemReply(problem, request.id);
    }
    observe(request, {
      status: reply.status,
      durationMs: performance.now() - started,
      principal,
      call,
      problem: problem ?? call.refusal,
    });
    return reply;
  }

  const handler = async (
    request: Request,
    context: { params: Promise<Record<string, string>> },
  ): Promise<Response> => toFetchResponse(await answer(fromFetchRequest(request, await context.params)));
  return Object.assign(handler, { answer, spec });
}
