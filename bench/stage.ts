import { packageRoot } from '@/lib/platform/config/package-root';
import type { Environment } from '@/lib/platform/config/setting-readers';
import { freePort } from '@/lib/platform/embedded-postgres/cluster';
import {
  createDatabase,
  sql,
  startPostgres,
  type Postgres,
  type TestDatabase,
} from '@/test/support/postgres';
import { startServer, waitFor, type TestServer } from '@/test/support/server';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';

export interface Site {
  server: TestServer;
  database: TestDatabase;
}

/** One PostgreSQL, with the settings that `npm start` gives it, and the servers that are compared on it. */
export class Stage {
  private readonly undo: (() => unknown)[] = [];

  private constructor(private readonly postgres: Postgres) {}

  static async run<T>(work: (stage: Stage) => Promise<T>): Promise<T> {
    const stage = new Stage(await startPostgres());
    try {
      return await work(stage);
    } finally {
      for (const step of stage.undo.reverse()) await step();
      await stage.postgres.close();
    }
  }

  database(): Promise<TestDatabase> {
    return createDatabase(this.postgres);
  }

  /** `script` is another build's command. */
  async serve(
    existing?: TestDatabase,
    { script, env }: { script?: string; env?: Environment } = {},
  ): Promise<Site> {
    const database = existing ?? (await this.database());
    const server = await startServer({ ...database.env, ...env }, { script });
    this.undo.push(server.stop);
    return { server, database };
  }

  /** Stops the site, and gives a copy of its database and its root key. */
  async copy({ server, database }: Site): Promise<TestDatabase> {
    await server.stop();
    return createDatabase(this.postgres, database);
  }

  /** Runs when the stage is taken down. */
  atEnd(step: () => unknown): void {
    this.undo.push(step);
  }

  /** Starts a file of bench/peers. */
  async peer(file: string, { env }: TestDatabase): Promise<Pick<TestServer, 'url' | 'child'>> {
    const [folder, port] = [join(packageRoot(), 'bench', 'peers'), await freePort()];
    const child = spawn(
      file.endsWith('.py') ? join(folder, '.venv', 'bin', 'python') : process.execPath,
      [file],
      {
        cwd: folder,
        stdio: ['ignore', 'ignore', 'inherit'],
        env: {
          NODE_ENV: 'production',
          PORT: String(port),
          DATABASE_URL: env.DATABASE_URL,
          FASTMCP_CHECK_FOR_UPDATES: 'off',
        },
      },
    );
    const closed = once(child, 'close');
    this.undo.push(() => (child.kill('SIGKILL'), closed));
    const url = `http://127.0.0.1:${port}`;
    await waitFor(`${file} to start`, () => {
      if (child.exitCode !== null) throw new Error(`${file} exited with ${child.exitCode}.`);
      return fetch(url).then(Boolean, () => false);
    });
    return { url, child };
  }
}

/** So that no side pays for the vacuuming and writing that setting up has left to do. */
export async function settle({ superuserUrl }: TestDatabase): Promise<void> {
  await sql(superuserUrl, 'VACUUM ANALYZE');
  await sql(superuserUrl, 'CHECKPOINT');
}

export function installPeers(): void {
  execFileSync(process.execPath, [join(packageRoot(), 'scripts', 'bench-peers.mjs')], { stdio: 'inherit' });
}
