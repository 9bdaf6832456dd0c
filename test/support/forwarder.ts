import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { pipeline } from 'node:stream';
import { onTestFinished } from 'vitest';

const KEPT_CHARS = 1_000_000;

/** A loopback port that leads to `target`, which may be changed, as a host's address does after a failover. */
export async function startForwarder(target) {
  const forwarder = { target, port: 0, sent: '' };
  const server = createServer({ noDelay: true }, (client) => {
    client.on('data', (bytes) => forwarder.sent.length < KEPT_CHARS && (forwarder.sent += bytes));
    pipeline(client, connect({ host: '127.0.0.1', port: forwarder.target, noDelay: true }), client, () => {});
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return Object.assign(forwarder, { port: server.address().port });
}
