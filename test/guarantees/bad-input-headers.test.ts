import { once } from 'node:events';
import { request } from 'node:http';
import fc from 'fast-check';
import { beforeAll, test } from 'vitest';
import { teamsPath } from '@/test/support/person';
import { startTarget, tryFields } from './awkward-input';
import { filled } from './route-table';

let server, admin, things;

beforeAll(async () => {
  ({ server, admin, things } = await startTarget());
  return () => server.stop();
});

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
