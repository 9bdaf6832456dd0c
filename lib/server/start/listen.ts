import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, STATUS_CODES, type Server } from 'node:http';
import type { Settings } from '@/lib/platform/config/settings';
import { Problem } from '@/lib/platform/errors/problem';
import { errorCode, StartupError } from '@/lib/platform/errors/startup-error';
import { problemReply } from '@/lib/server/http/problem-reply';

const DRAIN_MS = 20_000;

const LISTEN_FAILURES: Record<string, string> = {
  EADDRINUSE: 'the port is already in use. Stop what uses it, or set PORT',
  EACCES: 'this user may not use that port. Set PORT to one above 1023',
  EADDRNOTAVAIL: 'this machine has no such address. Check MNEMOSYNE_HOST',
  ENOTFOUND: 'there is no such host. Check MNEMOSYNE_HOST',
};

export async function listen(server: Server, { host, port }: Settings): Promise<void> {
  try {
    await once(server.listen({ host, port, backlog: 4096 }), 'listening');
  } catch (error) {
    const code = errorCode(error) ?? 'unknown error';
    throw new StartupError(`Cannot listen on ${host} port ${port}: ${LISTEN_FAILURES[code] ?? code}.`);
  }
}

export function createHttpServer(): Server {
  // The keep-alive outlasts the 60 seconds that proxies commonly hold an idle connection for.
  return createServer({ keepAliveTimeout: 65_000, requestTimeout: 30 * 60_000 }).on(
    'clientError',
    (error, socket) => {
      if (!socket.writable) return void socket.destroy();
      const tooLong = errorCode(error) === 'HPE_HEADER_OVERFLOW';
      const problem = tooLong
        ? new Problem('TOO_LARGE', 'The headers are over the limit of 16 KiB. A credential is at most 4 KiB.')
        : new Problem('INVALID_REQUEST', 'The request is not valid HTTP, or came too slowly.');
      const id = randomUUID();
      const { status, body } = problemReply(problem, id);
      socket.end(
        `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nconnection: close\r\ncontent-type: application/problem+json\r\nx-request-id: ${id}\r\n\r\n${body}`,
      );
    },
  );
}

/** Takes no new connection, and lets requests in progress finish. */
export async function drain(server: Server): Promise<void> {
  const closed = new Promise((resolve) => server.close(resolve));
  const sweep = setInterval(() => server.closeIdleConnections(), 100);
  const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
  await closed;
  clearInterval(sweep);
  clearTimeout(deadline);
}
