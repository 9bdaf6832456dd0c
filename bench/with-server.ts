import { rmSync } from 'node:fs';
import type { Environment } from '@/lib/platform/config/setting-readers';
import { Person } from '@/test/support/person';
import { startServer, temporaryFolder, type TestServer } from '@/test/support/server';

/** Runs the work against a new server with an embedded database, as `npm start` gives. */
export async function withServer<T>(
  work: (admin: Person, server: TestServer) => Promise<T>,
  env: Environment = {},
): Promise<T> {
  const folder = temporaryFolder();
  const server = await startServer({ MNEMOSYNE_DATA_DIR: folder, ...env });
  try {
    return await work(await Person.setUp(server), server);
  } finally {
    await server.stop();
    rmSync(folder, { recursive: true });
  }
}
