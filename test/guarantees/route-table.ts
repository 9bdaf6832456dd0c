import { PASSWORD } from '@/test/support/person';

const OWN = ['manage', 'admin'];
const MANAGE = ['manage'];
const READ = ['read', 'write'];
const WRITE = ['write'];
const ADMIN = ['admin'];
const TEAMS = '/mcp_server/api/teams';

/**
 * Every route: which scopes let a caller in, and a call of it that its owner could make. `:name` stands for that
 * thing's id. `owner` and `stranger` give a status where it is not success, or not that of a missing thing.
 * The owner's calls are made in this order, so those that destroy come last.
 */
export const ROUTE_TABLE = [
  ['GET /healthz', 'public'],
  ['GET /openapi.json', 'public'],
  ['GET /api/v1/health', 'public'],
  ['GET /mcp/health', 'public'],
  ['GET /.well-known/oauth-authorization-server', 'public'],
  ['GET /.well-known/oauth-protected-resource', 'public'],
  ['GET /.well-known/oauth-protected-resource/mcp', 'public'],
  ['POST /api/v1/setup', 'public', { code: 'guess', username: 'second', password: PASSWORD }, { owner: 403 }],
  ['POST /sessions', 'public', { username: ':member', password: PASSWORD, label: 'Laptop' }],
  ['POST /mcp', 'any', { jsonrpc: '2.0', id: 1, method: 'tools/list' }],
  ...['GET', 'PUT', 'PATCH', 'DELETE'].map((method) => [`${method} /mcp`, 'any', undefined, { owner: 405 }]),
  ['GET /session', 'any'],
  ['GET /sessions', OWN],
  ['GET /api/v1/overview', MANAGE],
  ['GET /api/v1/use', MANAGE],
  ['GET /api/v1/audit?target_id=:token', OWN],
  ['GET /api/v1/audit/export?q=:team', OWN],
  ['GET /api/v1/refusals', OWN],
  ['GET /api/v1/refusals/:refusal', OWN],
  ...['token/:token', 'team/:team', 'oauth/:connection'].flatMap((credential) => [
    [`GET /api/v1/credentials/${credential}/reach`, OWN],
    [`GET /api/v1/credentials/${credential}/use`, OWN],
    [`GET /api/v1/credentials/${credential}/children`, OWN],
    [`POST /api/v1/credentials/${credential}/remove-unused`, OWN],
  ]),

  ['POST /api/v1/search', READ, { query: 'cloves' }],
  ['POST /api/v1/search', READ, { query: 'cloves', library_uid: ':library', collection_uid: ':collection' }],
  ['POST /api/v1/search-as', READ, { query: 'cloves', credential: { kind: 'token', id: ':token' } }],
  ['POST /api/v1/search', READ, { query: '"cloves"', kind: 'memory', updated_after: '2020-01-01' }],
  ['GET /api/v1/stats', READ],
  ['GET /api/v1/stats?library_uid=:library', READ],
  ['GET /api/v1/collections?library_uid=:library', READ],
  ['GET /api/v1/items?collection_uid=:collection&q=cloves', READ],
  ['GET /api/v1/items/:item', READ],
  ['GET /api/v1/items/:item/chunks', READ],
  ['GET /api/v1/memories?library_uid=:library', READ],
  ['GET /api/v1/memories/:memory', READ],
  ['POST /api/v1/memories', WRITE, { library_uid: ':library', content: 'Nutmeg' }],
  ['PUT /api/v1/memories/:memory', WRITE, { tags: ['spice'] }],
  ['POST /api/v1/memories/:memory/promote', WRITE],
  ['POST /api/v1/memories/:memory/demote', WRITE],
  ['POST /api/v1/consolidate', WRITE, { library_uid: ':library' }],

  ['GET /library/api/workspaces', MANAGE],
  ['GET /library/api/workspaces/:workspace', MANAGE],
  ['PUT /library/api/workspaces/:workspace', MANAGE, { name: 'Renamed' }],
  ['POST /library/api/ingest', MANAGE, { workspace_id: ':workspace', content: 'Pepper' }],
  ['POST /library/api/ingest', MANAGE, { library_uid: ':library', content: 'Pepper' }],
  ['GET /library/api/jobs?library_uid=:library', MANAGE],
  ['GET /library/api/jobs/:job', MANAGE],
  ['POST /library/api/jobs/:failedJob/retry', MANAGE],
  ['GET /api/v1/jobs/:job/events', ['manage', 'write']],

  ['GET /api/v1/libraries', [...READ, 'manage']],
  ['POST /api/v1/libraries', MANAGE, { name: 'New' }],
  ['POST /api/v1/sample-library', MANAGE],
  ['GET /api/v1/libraries/:library', [...READ, 'manage']],
  ['PATCH /api/v1/libraries/:library', MANAGE, { readers_may_connect: true }],
  ['POST /api/v1/libraries/:library/accept', MANAGE],
  ['GET /api/v1/libraries/:library/readers', OWN],
  ['GET /api/v1/libraries/:library/members', MANAGE],
  ['PUT /api/v1/libraries/:library/members/:member', MANAGE, { role: 'manager' }],

  ['GET /api/v1/tokens', OWN],
  ['POST /api/v1/tokens', MANAGE, { name: 'New', allowed_libraries: [':library'] }],
  ['GET /api/v1/tokens/:token', OWN],
  ['GET /api/v1/tokens/:token/descendants', OWN],
  // The owner here is a session, which may not make one. children.test.ts has those who may.
  ['POST /mcp/child-tokens', 'any', { name: 'New', allowed_libraries: [':library'] }, { owner: 403 }],
  ['DELETE /mcp/child-tokens/:child', 'any'],
  ['PATCH /api/v1/tokens/:token', MANAGE, { name: 'Renamed' }],
  ['POST /api/v1/tokens/:token/rotate', MANAGE, { overlap_seconds: 60 }],
  ['GET /api/v1/connections', OWN],
  ['GET /api/v1/connections/:connection', OWN],
  ['PATCH /api/v1/connections/:connection', MANAGE, { allowed_tools: ['search'] }],
  // These two succeed only inside a flow, which oauth-flows.test.ts follows.
  ['POST /connect/:connection/decision', MANAGE, { approve: true }, { owner: 404 }],
  ['POST /api/v1/device-approvals', MANAGE, { approve: true, user_code: 'BCDF-GHJK' }, { owner: 404 }],

  [`GET ${TEAMS}`, MANAGE],
  ['GET /api/v1/teams?workspace_id=:workspace', OWN],
  [`GET ${TEAMS}/:team`, OWN],
  ['GET /api/v1/teams/:team/workspaces', OWN],
  [`PATCH ${TEAMS}/:team`, OWN, { paused: true }],
  [`PUT ${TEAMS}/:team/workspaces`, OWN, { workspace_ids: [] }],
  [`POST ${TEAMS}`, MANAGE, { id: ':team', name: 'Again' }, { stranger: 409 }],
  [`POST ${TEAMS}/:team/rotate`, OWN, {}, { stranger: 409 }],

  ['GET /metrics', ADMIN],
  ['GET /api/v1/users', ADMIN],
  ['POST /api/v1/users', ADMIN, { username: 'newcomer', password: PASSWORD }],
  ['PUT /api/v1/users/:member/password', ADMIN, { password: PASSWORD }],
  ['PATCH /api/v1/users/:member', ADMIN, { active: true }],
  ['POST /api/v1/users/:member/end-access', ADMIN],
  ['GET /api/v1/signing-keys', ADMIN],
  ['POST /api/v1/signing-keys/rotate', ADMIN],
  ['POST /api/v1/signing-keys/:kid/retire', ADMIN],

  [`DELETE ${TEAMS}/:team`, OWN],
  [`POST ${TEAMS}/:team/restore`, OWN],
  ['DELETE /sessions/:session', OWN],
  ['DELETE /api/v1/tokens/:token?descendants=true', OWN],
  ['DELETE /api/v1/connections/:connection', OWN],
  ['DELETE /api/v1/memories/:memory', WRITE],
  ['DELETE /api/v1/items/:item', WRITE],
  ['DELETE /api/v1/libraries/:library/members/:member', MANAGE],
  ['POST /api/v1/libraries/:spare/merge', MANAGE, { into: ':library' }],
  ['DELETE /api/v1/libraries/:library', MANAGE],
  ['POST /library/api/workspaces', MANAGE, { workspace_id: ':workspace', name: 'Again' }],
  ['DELETE /library/api/workspaces/:workspace', MANAGE],
  ['POST /api/v1/sessions/revoke-others', MANAGE],
  ['PUT /api/v1/password', MANAGE, { current_password: PASSWORD, new_password: PASSWORD }],
].map(([call, scopes, body, expected]) => ({
  call,
  method: call.split(' ')[0],
  path: call.split(' ')[1],
  scopes,
  body,
  ...expected,
}));

/** Each tool: which scopes may call it, and its arguments. */
export const TOOL_TABLE = [
  ['get_health', 'any', {}],
  ['get_session_identity', 'any', {}],
  ['list_libraries', READ, {}],
  ['search', READ, { query: 'cloves' }],
  ['search', READ, { query: 'cloves', library_uid: ':library', collection_uid: ':collection' }],
  ['fetch', READ, { id: ':chunk' }],
  ['fetch', READ, { id: ':item' }],
  ['get_chunk', READ, { chunk_uid: ':chunk' }],
  ['list_collections', READ, { library_uid: ':library' }],
  ['list_items', READ, { collection_uid: ':collection' }],
  ['remember', WRITE, { library_uid: ':library', content: 'Nutmeg' }],
  ['update_memory', WRITE, { id: ':memory', content: 'Mace' }],
  ['forget', WRITE, { id: ':memory' }],
];

/** Each page: which scopes may open it. */
export const PAGE_TABLE = [
  ['/login', 'public'],
  ['/setup', 'public'],
  ['/reference', 'public'],
  ['/', 'any'],
  ['/device', 'any'],
  ['/connect/:connection', 'any'],
  ['/search', READ],
  ['/libraries', [...READ, 'manage']],
  ['/libraries/:library', [...READ, 'manage']],
  ['/libraries/:library/items/:item', READ],
  ['/teams', MANAGE],
  ['/teams/:team', OWN],
  ['/audit', OWN],
  ...['tokens', 'tokens/add', 'sessions', 'settings', 'connections'].map((page) => [
    `/profile/${page}`,
    MANAGE,
  ]),
  ['/profile/tokens/:token', OWN],
  ['/profile/connections/:connection', OWN],
  ['/profile/tokens/:token/revoke', OWN],
  ...['', '/users', '/teams', '/tokens', '/connections', '/sessions', '/signing-keys'].map((page) => [
    `/admin${page}`,
    ADMIN,
  ]),
];

/** Puts ids in place of each `:name` in a path or body. */
export const filled = (template, things) =>
  template &&
  JSON.parse(JSON.stringify(template).replace(/(?<=["/=]):(\w+)/g, (whole, name) => things[name] ?? whole));
