import { once } from 'node:events';
import { request } from 'node:http';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { z } from 'zod';
import { SCOPES } from '@/lib/access/rights/scopes';
import { TOOLS } from '@/lib/server/mcp/tools';
import { cookieCaller } from '@/test/support/browser-cookie';
import { CALLBACK, OauthClient } from '@/test/support/oauth-client';
import { Person, teamsPath } from '@/test/support/person';
import { createDatabase } from '@/test/support/postgres';
import { startServer } from '@/test/support/server';
import { postgres } from '@/test/support/shared';
import { runs } from '@/test/support/soak';
import { filled, PAGE_TABLE, ROUTE_TABLE, TOOL_TABLE } from './route-table';
import { findEndpoint } from './served-routes';
import { makeThings } from './things';

let server, admin, things;

beforeAll(async () => {
  server = await startServer({
    ...(await createDatabase(postgres)).env,
    NODE_OPTIONS: '--max-old-space-size=192',
    MNEMOSYNE_TRUSTED_PROXIES: '127.0.0.1',
  });
  const first = await Person.setUp(server);
  admin = await first.createPerson('admin');
  things = await makeThings(admin, first);
  return () => server.stop();
});

const AWKWARD_TEXT = [
  '',
  ' ',
  '\0',
  'a\0b',
  '\ud800',
  'a\udfffb',
  '%',
  '%00',
  '\\',
  "'",
  '"',
  '..',
  '__proto__',
  'constructor',
  '-1',
  '1e999',
  '2147483648',
  '99999999999999999999',
  'NaN',
  'true',
  '\r\n',
  '\u202e',
  'ﷺ'.repeat(60),
  'x'.repeat(3000),
  '0000-01-01T00:00:00Z',
  '9999-12-31T23:59:59-23:59',
  '2030-02-30T00:00:00Z',
  '00000000-0000-0000-0000-000000000000',
];
const deep = (depth) => JSON.parse('['.repeat(depth) + ']'.repeat(depth));
const AWKWARD = [
  ...AWKWARD_TEXT,
  null,
  true,
  -1,
  0,
  0.5,
  2 ** 31,
  2 ** 53,
  1e308,
  [],
  {},
  [null],
  ['\0'],
  ['\ud800'],
  { '\0': '\ud800' },
  { toString: 1 },
  JSON.parse('{"__proto__":{"a":1}}'),
  deep(60),
  deep(500),
];
const anyText = fc.oneof(fc.constantFrom(...AWKWARD_TEXT), fc.string({ unit: 'binary' }));
const anyValue = fc.oneof(fc.constantFrom(...AWKWARD), fc.jsonValue({ stringUnit: 'binary' }));
const inUrl = (text) => (text.isWellFormed() ? encodeURIComponent(text) : '%ED%A0%80');

const fieldsOf = (schema) =>
  schema ? Object.keys(z.toJSONSchema(schema, { io: 'input' }).properties ?? {}) : [];

/** Each field takes each awkward value in turn, and then several take random ones together. */
async function tryFields(fields, awkward, arbitrary, send) {
  const check = async (changes) => {
    const { status, text } = await send(changes);
    expect(status, `${JSON.stringify(changes).slice(0, 200)} gave ${text}`).toBeLessThan(500);
    expect(text).not.toContain('"code":-32603');
  };
  for (const field of fields) await Promise.all(awkward.map((value) => check({ [field]: value })));
  if (fields.length > 0)
    await fc.assert(
      fc.asyncProperty(fc.dictionary(fc.constantFrom(...fields), arbitrary), check),
      runs(20, 500),
    );
}

test.each(TOOL_TABLE)('no arguments to %s make the server fail', (name, _scopes, args) =>
  tryFields([...fieldsOf(TOOLS[name].input), 'unknown'], AWKWARD, anyValue, (changes) =>
    admin.callTool(name, { ...filled(args, things), ...changes }),
  ),
);

test.each(['initialize', 'tools/call', 'tools/list', 'server/discover', 'ping'])(
  'no malformed %s message makes the server fail or wait',
  async (method) => {
    const modern = {
      'io.modelcontextprotocol/protocolVersion': '2026-07-28',
      'io.modelcontextprotocol/clientCapabilities': {},
    };
    for (const _meta of [undefined, modern]) {
      const caller = admin.with(
        _meta ? { 'mcp-protocol-version': '2026-07-28', 'mcp-method': method, 'mcp-name': 'search' } : {},
      );
      const params = {
        name: 'search',
        arguments: { query: 'x' },
        protocolVersion: '2025-06-18',
        capabilities: {},
        clientInfo: { name: 'n', version: '1' },
        _meta,
      };
      const message = { jsonrpc: '2.0', id: 1, method, params };
      const post = (body) => caller.send('POST', '/mcp/', body);
      await tryFields([...Object.keys(message), 'result', 'error'], AWKWARD, anyValue, (changes) =>
        post({ ...message, ...changes }),
      );
      await tryFields(Object.keys(message), AWKWARD, anyValue, (changes) =>
        post([message, { ...message, ...changes }]),
      );
      await tryFields([...Object.keys(params), 'task', 'cursor'], AWKWARD, anyValue, (changes) =>
        post({ ...message, params: { ...params, ...changes } }),
      );
    }
  },
);

const HEADERS = [
  'authorization',
  'x-api-key',
  'cookie',
  'origin',
  'host',
  'accept',
  'content-type',
  'content-encoding',
  'content-digest',
  'if-match',
  'user-agent',
  'x-forwarded-for',
  'x-mnemosyne-library',
  'x-client-name',
  'x-client-version',
  'signature',
  'signature-input',
  'signature-key',
  'mcp-protocol-version',
  'mcp-method',
  'mcp-name',
  'access-control-request-headers',
];
const HEADER_TEXT = [
  '',
  ',',
  ';',
  '"',
  '%',
  'ÿþ',
  '=?base64?%?=',
  'Bearer',
  'Bearer a.b.c',
  'Bearer e30.bnVsbA.',
  'mnemosyne.session=%E0',
  'mnemosyne.session=a.b.c.d.e',
  'sig=jwt;jwt="e30.e30."',
  'sig=("@method");created=x',
  'multipart/form-data',
  'multipart/form-data; boundary="',
  '::ffff:1',
  'fe80::1%eth0',
  'null',
  'a'.repeat(7000),
];
const anyHeader = fc.string({
  unit: fc
    .integer({ min: 32, max: 255 })
    .filter((code) => code !== 127)
    .map((code) => String.fromCharCode(code)),
});

test.each([
  ['GET', '/session'],
  ['GET', '/login'],
  ['OPTIONS', '/mcp/oauth/token'],
  ['POST', '/mcp/'],
  ['POST', '/sessions'],
  ['POST', '/library/api/ingest/'],
  ['PUT', teamsPath(':team', 'workspaces/')],
])('no header on %s %s makes the server fail', async (method, path) => {
  const { secret } = await admin.token();
  const body = method.startsWith('P')
    ? JSON.stringify(
        path === '/sessions' ? { key: secret } : { jsonrpc: '2.0', id: 1, method: 'ping', workspace_ids: [] },
      )
    : undefined;
  await tryFields(HEADERS, HEADER_TEXT, anyHeader, async (changes) => {
    const credential =
      'cookie' in changes || 'x-api-key' in changes ? {} : { authorization: `Bearer ${secret}` };
    const headers = { ...credential, 'content-type': 'application/json', origin: server.url, ...changes };
    const [response] = await once(
      request(server.url + filled(path, things), { method, headers }).end(body),
      'response',
    );
    return { status: response.statusCode, text: (await response.toArray()).join('') };
  });
});

test('no OAuth parameter makes the server fail', async () => {
  const client = await OauthClient.register(server.url);
  const form = (changes) =>
    new URLSearchParams({
      ...Object.fromEntries(new URL(client.authorizePath(), server.url).searchParams),
      ...changes,
    });
  const shared = ['client_id', 'redirect_uri', 'scope', 'resource'];
  await tryFields(
    [...shared, 'state', 'response_type', 'response_mode', 'code_challenge', 'prompt', 'max_age'],
    AWKWARD_TEXT,
    anyText,
    (changes) => admin.as().send('GET', `/mcp/oauth/authorize?${form(changes)}`),
  );
  for (const grant_type of ['authorization_code', 'refresh_token']) {
    await tryFields(
      [...shared, 'grant_type', 'code', 'code_verifier', 'refresh_token', 'client_secret'],
      AWKWARD_TEXT,
      anyText,
      (changes) =>
        admin
          .as()
          .send('POST', '/mcp/oauth/token', form({ grant_type, code: 'c', refresh_token: 'r', ...changes })),
    );
  }
  let sent = 0;
  await tryFields(
    [
      'client_name',
      'redirect_uris',
      'grant_types',
      'response_types',
      'scope',
      'token_endpoint_auth_method',
      'application_type',
    ],
    AWKWARD,
    anyValue,
    (changes) =>
      admin
        .as()
        .with({ 'x-forwarded-for': `192.0.2.${sent++ % 250}` })
        .send('POST', '/mcp/oauth/register', { redirect_uris: [CALLBACK], ...changes }),
  );
});

test.each(PAGE_TABLE.filter(([path]) => /:|login|device|audit/.test(path)))(
  'no address under %s makes the server fail',
  async (path) => {
    const browser = await cookieCaller(server.url, {
      key: (await admin.token({ scopes: SCOPES, all_libraries: true })).secret,
    });
    await tryFields(['all'], AWKWARD_TEXT, anyText, ({ all = '' }) =>
      browser.send(
        'GET',
        `${path.replace(/:\w+/g, () => inUrl(all))}?${['q', 'next', 'error', 'user_code', 'request_id'].map((name) => `${name}=${inUrl(all)}`).join('&')}`,
      ),
    );
  },
);

// Last, since a call that happens to be valid takes effect.
test.each(ROUTE_TABLE.filter(({ path }) => path !== '/mcp'))(
  'no path, query or body makes $call fail',
  async ({ method, path, body }) => {
    const [template] = path.split('?');
    const { spec } = findEndpoint(template).endpoint.routes[method];
    let sent = 0;
    // Each comes from its own address, so that the sign-in throttle does not answer in the route's place.
    const send = (target, fields) =>
      admin.with({ 'x-forwarded-for': `2001:db8:${(sent++).toString(16)}::1` }).send(method, target, fields);
    const [target, valid] = [filled(template, things), filled(body, things)];

    const names = [...template.matchAll(/:(\w+)/g)].map(([, name]) => name);
    await tryFields(names, AWKWARD_TEXT, anyText, (changes) =>
      send(
        template.replace(/:(\w+)/g, (_, name) => inUrl(changes[name] ?? 'x')),
        valid,
      ),
    );
    await tryFields(fieldsOf(spec.query), AWKWARD_TEXT, anyText, (changes) =>
      send(
        `${target}?${Object.entries(changes)
          .map(([name, text]) => `${name}=${inUrl(text)}`)
          .join('&')}`,
      ),
    );
    const schema = spec.body ?? spec.consumes?.['application/json'];
    await tryFields(fieldsOf(schema), AWKWARD, anyValue, (changes) => send(target, { ...valid, ...changes }));
    await tryFields(schema ? ['whole'] : [], AWKWARD, anyValue, ({ whole }) =>
      send(target, JSON.stringify(whole)),
    );
    expect(await admin.status('GET', '/session')).toBe(200);
  },
);
