import { beforeAll, test } from 'vitest';
import { TOOLS } from '@/lib/server/mcp/tools';
import { anyValue, AWKWARD, fieldsOf, startTarget, tryFields } from './awkward-input';
import { filled, TOOL_TABLE } from './route-table';

let server, admin, things;

beforeAll(async () => {
  ({ server, admin, things } = await startTarget());
  return () => server.stop();
});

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
