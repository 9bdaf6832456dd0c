import pg from 'pg';
import { errorCode, StartupError } from '@/lib/platform/errors/startup-error';

export interface DatabaseAccess {
  url: string;
  /** The role to switch to, when the one in the URL is exempt from row-level security. */
  role?: string;
}

const CONFINED_ROLE = 'mnemosyne_app';
const CONNECT_TIMEOUT_MS = 5000;

async function confinedRole(client: pg.Client): Promise<string> {
  const { rows } = await client.query<{ name: string }>(
    `SELECT r.rolname AS name FROM pg_class c JOIN pg_roles r ON r.oid = c.relowner
     WHERE c.oid = to_regclass('posting') AND NOT (r.rolsuper OR r.rolbypassrls)`,
  );
  if (rows[0]) return rows[0].name;
  await client.query(`
    SELECT pg_advisory_xact_lock(hashtext('mnemosyne.role'));
    DO $$ BEGIN CREATE ROLE ${CONFINED_ROLE}; EXCEPTION WHEN duplicate_object OR unique_violation THEN NULL; END $$;
    DO $$ BEGIN IF current_setting('is_superuser') = 'off' THEN GRANT ${CONFINED_ROLE} TO CURRENT_USER; END IF; END $$;
    GRANT USAGE, CREATE ON SCHEMA public TO ${CONFINED_ROLE};
    GRANT ALL ON ALL TABLES IN SCHEMA public TO ${CONFINED_ROLE};
    GRANT ALL ON ALL SEQUENCES IN SCHEMA public TO ${CONFINED_ROLE}`);
  return CONFINED_ROLE;
}

/** Checks that the database is one we can use, and that row-level security will bind us in it. */
export async function connectionFor(url: string): Promise<DatabaseAccess> {
  let client: pg.Client | undefined;
  try {
    client = new pg.Client({ connectionString: url, connectionTimeoutMillis: CONNECT_TIMEOUT_MS });
    await client.connect();
    const { rows } = await client.query<{ exempt: boolean; version: number; encoding: string }>(
      `SELECT rolsuper OR rolbypassrls AS exempt, current_setting('server_version_num')::int AS version,
              current_setting('server_encoding') AS encoding FROM pg_roles WHERE rolname = current_user`,
    );
    const [server] = rows;
    if (!server || server.version < 150000) throw new Error('it must be PostgreSQL 15 or later');
    if (server.encoding !== 'UTF8') throw new Error('its encoding must be UTF8');
    return { url, role: server.exempt ? await confinedRole(client) : undefined };
  } catch (error) {
    throw new StartupError(
      `Cannot use the database in DATABASE_URL: ${(error as Error).message || errorCode(error)}.`,
    );
  } finally {
    await client?.end();
  }
}

export function createPool({ url, role }: DatabaseAccess, size: number, moreOptions = ''): pg.Pool {
  // pg lets `options` in the URL replace ours, which would drop the role.
  const given = /[?&]options=([^&]*)/.exec(url);
  const options = [
    decodeURIComponent(given?.[1]?.replaceAll('+', ' ') ?? ''),
    '-c jit=off -c TimeZone=UTC',
    role ? `-c role=${role.replace(/[\\ ]/g, '\\$&')}` : '',
    moreOptions,
  ];
  const pool = new pg.Pool({
    connectionString: url.replace(/(?<=[?&])options=[^&]*&?/g, ''),
    options: options.join(' '),
    application_name: 'mnemosyne',
    max: size,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    idleTimeoutMillis: 60_000,
    keepAlive: true,
    // A statement may be sent before the one ahead of it has been answered.
    pipeline: true,
  });
  // A lost connection fails the query that is using it. Unheard, the same event would end the process.
  pool.on('error', () => {});
  pool.on('connect', (client) => client.on('error', () => {}));
  return pool;
}
