import { STATUS_CODES } from 'node:http';
import { z } from 'zod';
import { VERSION } from '@/lib/platform/config/version';
import { PROBLEMS } from '@/lib/platform/errors/problem';
import { runtime } from '@/lib/platform/runtime/runtime';
import { toJsonSchema, type JsonSchema } from '@/lib/platform/schemas/json-schema';
import { offeredRoutes, type Access, type Endpoint, type RouteSpec } from '@/lib/server/http/route';
import { SCIM_TYPE } from '@/lib/server/http/scim-reply';
import type { ApiDocument, Content, Operation, Parameter } from './api-document';

const problemSchema = z.object({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  detail: z.string().describe('What to do about it.'),
  code: z.enum(Object.keys(PROBLEMS)),
  request_id: z.string(),
  errors: z.record(z.string(), z.array(z.string())).optional().describe('By field.'),
});

const PROBLEM: Content = { 'application/problem+json': { schema: { $ref: '#/components/schemas/Problem' } } };

/** The first that matches a path names its section. */
const SECTIONS: [RegExp, string][] = [
  [/^\/scim/, 'SCIM'],
  [/totp|passkeys|recovery-codes|v1\/second-factor/, 'Second factors'],
  [/teams/, 'Teams'],
  [/workspaces/, 'Workspaces'],
  [/ingest|jobs/, 'Ingest and jobs'],
  [/health|metrics|openapi/, 'The server'],
  [/oauth|connect|device/, 'OAuth'],
  [/search|^\/mcp$/, 'Search and MCP'],
  [/memories|consolidate/, 'Memories'],
  [/librar|items|collections|stats/, 'Libraries'],
  [/tokens/, 'Tokens'],
  [/users|groups|invitations|directory|signing-keys|setup/, 'Admin'],
  [/session|password/, 'Sessions'],
  [/./, 'Audit and use'],
];

function describeAccess(access: Access): string {
  if (access === 'public') return 'Needs no credential.';
  if (access === 'scim') return 'Needs the SCIM token.';
  if (access === 'person') return 'Needs a session that was not made from a token.';
  if (access === 'any') return 'Needs a token or a session.';
  if (access === 'mcp') return 'Needs a credential of any kind.';
  return `Needs the ${[access]
    .flat()
    .flatMap((scope) => (scope === 'ingest' ? [scope, 'manage'] : scope))
    .join(' or ')} scope.`;
}

function describeParameters(pattern: string, { query }: RouteSpec): Parameter[] {
  const { properties = {}, required = [] } = query ? toJsonSchema(query, 'input') : {};
  return [
    ...[...pattern.matchAll(/\{(\w+)\}/g)].map(([, name = '']): Parameter => ({
      name,
      in: 'path',
      required: true,
      schema: { type: 'string' },
    })),
    ...Object.entries(properties).map(([name, schema]): Parameter => ({
      name,
      in: 'query',
      required: required.includes(name),
      // An empty value counts as absent.
      schema: { anyOf: [schema as JsonSchema, { const: '' }] },
    })),
  ];
}

function describeBody({ body, consumes }: RouteSpec): Operation['requestBody'] {
  const schemas = Object.entries(body ? { 'application/json': body } : (consumes ?? {}));
  if (schemas.length === 0) return undefined;
  return {
    required: !body?.safeParse({}).success,
    content: Object.fromEntries(
      schemas.map(([type, schema]) => [type, { schema: toJsonSchema(schema, 'input') }]),
    ),
  };
}

function describeResponses({ response, produces, statuses }: RouteSpec): Operation['responses'] {
  const content: Content | undefined = response
    ? { 'application/json': { schema: toJsonSchema(response, 'output') } }
    : produces && Object.fromEntries(produces.map((type) => [type, { schema: {} }]));
  const answers = (statuses ?? [content ? 200 : 204]).map((status) => [
    status,
    // With no schema for it, 202 is MCP's answer to a notification, which has no body.
    { description: STATUS_CODES[status], content: status === 202 && !response ? undefined : content },
  ]);
  return {
    ...Object.fromEntries(answers),
    '4XX': { description: 'The request was refused, and changed nothing.', content: PROBLEM },
    '5XX': { description: 'The database cannot be reached, or the server failed.', content: PROBLEM },
  };
}

function describeOperation(method: string, pattern: string, spec: RouteSpec): Operation {
  const responses = describeResponses(spec);
  if (pattern === '/mcp')
    responses['4XX'] = {
      description: 'A problem, or a JSON-RPC error.',
      content: { ...PROBLEM, 'application/json': { schema: {} } },
    };
  if (spec.access === 'scim')
    for (const range of ['4XX', '5XX'])
      responses[range] = { description: 'A SCIM error.', content: { [SCIM_TYPE]: { schema: {} } } };
  return {
    operationId: `${method}${pattern}`.replace(/\W+/g, '_').replace(/_$/, ''),
    summary: spec.summary,
    description: describeAccess(spec.access),
    tags: [SECTIONS.find(([shape]) => shape.test(pattern))?.[1] ?? ''],
    security: spec.access === 'public' ? [] : undefined,
    parameters: describeParameters(pattern, spec),
    requestBody: describeBody(spec),
    responses,
  };
}

/** Built from the schemas that parse each route's input and filter its output, so it cannot drift from them. */
export function describeApi(endpoints: Endpoint[]): ApiDocument {
  const paths = endpoints.map((endpoint) => [
    endpoint.pattern,
    Object.fromEntries(
      offeredRoutes(endpoint).map(([method, { spec }]) => [
        method.toLowerCase(),
        describeOperation(method.toLowerCase(), endpoint.pattern, spec),
      ]),
    ),
  ]);
  return {
    openapi: '3.1.0',
    info: {
      title: 'Mnemosyne',
      version: VERSION,
      description:
        'Every path works with and without a trailing slash, and no text may hold NUL. The header X-Mnemosyne-Library: uid[,uid] narrows a request to some of its libraries. The OAuth endpoints are listed at /.well-known/oauth-authorization-server.',
    },
    servers: [{ url: runtime().settings.publicUrl }],
    security: [{ bearer: [] }, { apiKey: [] }],
    paths: Object.fromEntries(paths),
    components: {
      securitySchemes: {
        bearer: { type: 'http', scheme: 'bearer' },
        apiKey: { type: 'apiKey', in: 'header', name: 'X-API-Key' },
      },
      schemas: { Problem: toJsonSchema(problemSchema, 'output') },
    },
  };
}
