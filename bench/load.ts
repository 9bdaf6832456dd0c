import autocannon from 'autocannon';

const CONNECTIONS = 16;

/** A request, and text that a right answer to it holds. */
export interface Probe {
  path: string;
  secret: string;
  tool?: { name: string; arguments: object };
  /** Sent in revision 2026-07-28, in place of 2025-11-25. */
  modern?: boolean;
  expected: string;
}

export const toolCall = (name: string, args: object = {}): Pick<Probe, 'path' | 'tool'> => ({
  path: '/mcp',
  tool: { name, arguments: args },
});

const MODERN = '2026-07-28';
const ENVELOPE = {
  'io.modelcontextprotocol/protocolVersion': MODERN,
  'io.modelcontextprotocol/clientCapabilities': {},
};

export function httpRequest({ path, secret, tool, modern }: Probe): {
  method: 'GET' | 'POST';
  path: string;
  headers: Record<string, string>;
  body?: string;
} {
  const authorization = `Bearer ${secret}`;
  if (!tool) return { method: 'GET', path, headers: { authorization } };
  const revision: Record<string, string> = modern
    ? { 'mcp-protocol-version': MODERN, 'mcp-method': 'tools/call', 'mcp-name': tool.name }
    : { 'mcp-protocol-version': '2025-11-25' };
  return {
    method: 'POST',
    path,
    headers: {
      authorization,
      'content-type': 'application/json',
      accept: 'application/json, text/event-stream',
      ...revision,
    },
    body: JSON.stringify({
      jsonrpc: '2.0',
      id: 1,
      method: 'tools/call',
      params: { ...tool, _meta: modern ? ENVELOPE : undefined },
    }),
  };
}

/** Each connection goes round its own share of the probes. Every answer is checked, and one wrong one ends the benchmark. */
export async function runLoad(
  url: string,
  probes: Probe[],
  seconds: number,
  connections = CONNECTIONS,
): Promise<{ rate: number; latencies: number[] }> {
  const latencies: number[] = [];
  let wrong: string | undefined;
  let connected = 0;

  const requests = probes.map((probe) => ({
    ...httpRequest(probe),
    onResponse(status: number, body: string): void {
      if (status !== 200 || !body.includes(probe.expected)) wrong ??= `${status} ${body}`;
    },
  }));
  const { errors, duration } = await autocannon({
    url,
    connections,
    duration: seconds,
    setupClient(client) {
      const share = connected++;
      client.setRequests(requests.filter((_, index) => index % connections === share));
      client.on('response', (_status, _bytes, milliseconds) => latencies.push(milliseconds));
    },
  });
  if (wrong || errors > 0) throw new Error(`${url} gave ${wrong ?? `${errors} connection errors`}.`);
  return { rate: latencies.length / duration, latencies };
}
