import type { z } from 'zod';
import type { CallNotes } from '@/lib/access/attribution/call-notes';
import { reportedClient } from '@/lib/access/attribution/client-name';
import { checkSignature } from '@/lib/access/attribution/verify-signature';
import { authenticate, blame } from '@/lib/access/credentials/authenticate';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import type { Scope } from '@/lib/access/rights/scopes';
import type { ToolName } from '@/lib/access/rights/tools';
import { requirePerson } from '@/lib/accounts/factors/change-factors';
import { requireProvisioner, type Provisioner } from '@/lib/accounts/scim/provisioner';
import { refuse } from '@/lib/platform/errors/refusal';
import { toProblem } from '@/lib/platform/runtime/to-problem';
import { parseInput } from '@/lib/platform/schemas/parse-input';
import { jsonReply, Reply, type Incoming } from './exchange';
import { fromFetchRequest, toFetchResponse } from './fetch-adapter';
import { hasStrictNames, requireKnownQuery, requireNoFields } from './known-names';
import { observe } from './observe';
import { problemReply } from './problem-reply';
import { requireWithinRateLimit } from './rate-limit';
import { readJson } from './read-body';
import { scimErrorReply } from './scim-reply';

/**
 * No credential; the SCIM token; any credential that works on REST; any that works on MCP; a session that was not made
 * from a token; or a credential with the scope, or with any one of the scopes.
 */
export type Access = 'public' | 'scim' | 'any' | 'mcp' | 'person' | Scope | [Scope, ...Scope[]];

interface HandlerInput<A extends Access, Body, Query, Result> {
  /** It has no body: the wrapper reads that, so that no work can start on a check made before it arrived. */
  request: Omit<Incoming, 'body'>;
  principal: A extends 'public' | 'scim' ? undefined : Principal;
  provisioner: A extends 'scim' ? Provisioner : undefined;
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
  /** Also open to a session that must first add a second factor. */
  beforeEnrolment?: boolean;
  /** Lets a request in without a principal. */
  unless?(headers: Incoming['headers']): boolean;
  body?: z.ZodType<Body>;
  /** In place of `body`, for what is not one JSON value. `release` is called when the request is over. */
  read?(request: Incoming): Promise<Body>;
  release?(body: NoInfer<Body>): Promise<void>;
  query?: z.ZodType<Query>;
  /** Filters the result, so a field that it does not name cannot leak. Without it the answer is 204. */
  response?: z.ZodType<Result>;
  /** The statuses of success, the usual one first. */
  statuses?: number[];
  /** For the API reference, where the route has its own `read` or writes the reply itself. */
  consumes?: Record<string, z.ZodType>;
  produces?: string[];
  handle(input: HandlerInput<A, Body, Query, NoInfer<Result>>): Promise<NoInfer<Result> | Reply>;
}

type RouteHandler = (request: Request, context: { params: Promise<object> }) => Promise<Response>;

/** A Next.js route handler. In production `serve` skips Next.js and calls `answer`, which is all that the handler does. */
export interface Route extends RouteHandler {
  answer(request: Incoming): Promise<Reply>;
  spec: RouteSpec;
}

/** The routes at one path, by method. */
export interface Endpoint {
  pattern: string;
  routes: Record<string, Route>;
}

/** By method. Those that only repeat the path's POST are left out, since MCP has them just to refuse them. */
export function offeredRoutes({ routes }: Endpoint): [method: string, route: Route][] {
  return Object.entries(routes).filter(([method, route]) => method === 'POST' || route !== routes.POST);
}

function readQuery(spec: RouteSpec, { target, pattern }: Incoming): unknown {
  const start = target.indexOf('?');
  if (start < 0) return spec.query && parseInput(spec.query, {});
  const sent = new URLSearchParams(target.slice(start));
  if (hasStrictNames(pattern)) requireKnownQuery(sent, spec);
  return (
    spec.query && parseInput(spec.query, Object.fromEntries([...sent].filter(([, value]) => value !== '')))
  );
}

function readsBody(spec: RouteSpec, { pattern, headers }: Incoming): boolean {
  if (spec.body ?? spec.read) return true;
  return (
    hasStrictNames(pattern) &&
    (Number(headers.get('content-length')) > 0 || headers.get('transfer-encoding') !== null)
  );
}

function requireAccess(
  principal: Principal,
  access: Exclude<Access, 'public' | 'scim'>,
  spec: RouteSpec,
): void {
  if (principal.mustEnrol && !spec.beforeEnrolment) throw refuse('must_enrol');
  if (Array.isArray(access)) requireScope(principal, ...access);
  else if (access === 'person') requirePerson(principal);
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

async function readBody(spec: RouteSpec, request: Incoming): Promise<unknown> {
  if (spec.read) return spec.read(request);
  if (!readsBody(spec, request)) return undefined;
  const json = await readJson(request);
  if (!spec.body) return requireNoFields(json, spec);
  return parseInput(spec.body, json === undefined ? {} : json);
}

async function run(
  spec: RouteSpec,
  input: Omit<HandlerInput<Access, unknown, unknown, unknown>, 'param' | 'reply'>,
): Promise<Reply> {
  const { response } = spec;
  const { request, principal, call } = input;
  const reply = (status: number, result: unknown, headers?: Record<string, string>): Reply =>
    response ? jsonReply(status, response.parse(result), headers) : new Reply(204);
  const tool = typeof spec.tool === 'function' ? principal && spec.tool(principal) : spec.tool;
  if (tool) call.tools = [tool];
  const result = await spec.handle({ reply, param: (name) => request.params[name] ?? '', ...input });
  return result instanceof Reply ? result : reply(spec.statuses?.[0] ?? 200, result);
}

/** Wraps a handler: authenticate, limit, authorise, parse, check again if the body came late, run, filter, record. */
export function route<A extends Access, Body = undefined, Query = undefined, Result = void>(
  typedSpec: RouteSpec<A, Body, Query, Result>,
): Route {
  const spec = typedSpec as unknown as RouteSpec;

  async function answer(request: Incoming): Promise<Reply> {
    const started = performance.now();
    const call: CallNotes = {};
    const access =
      spec.access === 'public' || spec.access === 'scim' || spec.unless?.(request.headers)
        ? undefined
        : spec.access;
    const surface = access === 'mcp' ? 'mcp' : 'rest';
    const whole = !access || !readsBody(spec, request) || request.arrivedWhole();
    let principal, problem, reply, body;
    try {
      const provisioner = spec.access === 'scim' ? await requireProvisioner(request) : undefined;
      if (access) {
        principal = await authenticate(request, surface);
        await requireWithinRateLimit(principal);
        requireAccess(principal, access, spec);
      }
      const query = readQuery(spec, request);
      body = await readBody(spec, principal ? await noteAgent(request, call) : request);
      // A caller can hold its body back for minutes, and be revoked or narrowed meanwhile.
      if (access && !(await whole)) {
        principal = await authenticate(request, surface);
        requireAccess(principal, access, spec);
      }
      reply = await run(spec, { request, principal, provisioner, call, body, query });
      if (call.warning)
        reply = new Reply(
          reply.status,
          { ...reply.headers, 'x-mnemosyne-attribution-warning': call.warning },
          reply.body,
        );
    } catch (error) {
      problem = toProblem(principal ? blame(error, principal) : error, request.id);
      reply =
        spec.access === 'scim'
          ? scimErrorReply(problem)
          : problemReply(problem, request.id, request.headers.get('host'));
    } finally {
      if (body !== undefined) await spec.release?.(body);
    }
    observe(request, {
      status: reply.status,
      durationMs: performance.now() - started,
      principal,
      call,
      problem: problem ?? call.problem,
    });
    return reply;
  }

  const handler: RouteHandler = async (request, { params }) =>
    toFetchResponse(await answer(fromFetchRequest(request, { ...(await params) })));
  return Object.assign(handler, { answer, spec });
}
