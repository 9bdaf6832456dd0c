import pg from 'pg';
import { errorCode, StartupError } from '@/lib/platform/errors/startup-error';
import { chooseSchema, type Place } from './choose-schema';
import { confinedRole, type Login } from './confined-role';
import { CONNECT_TIMEOUT_MS, type DatabaseAccess } from './pool';
import { onlyRow } from './statements';

interface Expectations {
  pooled?: boolean;
  /** The root key's, when the tables that were made under it are wanted wherever they are. */
  fingerprint?: string;
  /** Thrown, before anything is made, if our tables are not there. */
  whenEmpty?: StartupError;
}

const UNKNOWN_AUTHORITY = /SELF_SIGNED_CERT|^UNABLE_TO_(VERIFY_LEAF_SIGNATURE|GET_ISSUER_CERT)/;
const NO_PRIVILEGE = '42501';

async function withClient<T>(url: string, work: (client: pg.Client) => Promise<T>): Promise<T> {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: CONNECT_TIMEOUT_MS });
  try {
    await client.on('error', () => {}).connect();
    return await work(client);
  } finally {
    await client.end();
  }
}

async function requireUsableServer(client: pg.Client): Promise<Login & { exempt: boolean }> {
  const { rows } = await client.query<Login & { exempt: boolean; version: number; encoding: string }>(
    `SELECT rolname AS name, rolsuper AS superuser, rolsuper OR rolbypassrls AS exempt,
       current_setting('server_version_num')::int AS version, current_setting('server_encoding') AS encoding
     FROM pg_roles WHERE rolname = current_user`,
  );
  const { version, encoding, ...login } = onlyRow(rows);
  if (version < 150000) throw new Error('it must be PostgreSQL 15 or later');
  if (encoding !== 'UTF8') throw new Error('its encoding must be UTF8');
  return login;
}

/** Two connections that take turns have one session each, unless a pooler shares sessions out or changes them. */
function requireOwnSessions(first: pg.Client, url: string): Promise<void> {
  const sessionOf = async (client: pg.Client): Promise<number> =>
    onlyRow((await client.query<{ pid: number }>('SELECT pg_backend_pid() AS pid')).rows).pid;
  return withClient(url, async (second) => {
    const seen: number[] = [];
    for (const client of [first, second, second, first, first, second]) seen.push(await sessionOf(client));
    const [a, b] = seen;
    if (a === b || String(seen) !== String([a, b, b, a, a, b]))
      throw new StartupError(
        'DATABASE_URL leads through a pooler in transaction mode. Set MNEMOSYNE_DATABASE_POOLER=transaction, or connect directly.',
        2,
      );
  });
}

async function prepareSchema(client: pg.Client, { schema, exists }: Place): Promise<void> {
  if (!exists)
    await client
      .query(
        `SELECT pg_advisory_xact_lock(hashtext('mnemosyne.schema'));
      CREATE SCHEMA IF NOT EXISTS ${pg.escapeIdentifier(schema)}`,
      )
      .catch((error: unknown) => {
        if (errorCode(error) !== NO_PRIVILEGE) throw error;
        throw new Error(
          `its role may not make the schema "${schema}". Make it with CREATE SCHEMA … AUTHORIZATION that role`,
        );
      });
  const { rowCount } = await client.query(`SELECT WHERE has_schema_privilege($1, 'CREATE')`, [schema]);
  if (!rowCount)
    throw new Error(
      `its role may not create tables in the schema "${schema}". Grant that, or name another with ?schema=`,
    );
}

function explain(error: unknown): StartupError {
  if (error instanceof StartupError) return error;
  const advice = UNKNOWN_AUTHORITY.test(errorCode(error) ?? '')
    ? " If its certificate comes from a private CA, add sslrootcert=/path/to/ca.pem to the URL's query."
    : '';
  return new StartupError(
    `Cannot use the database in DATABASE_URL: ${(error as Error).message || errorCode(error)}.${advice}`,
  );
}

/** Checks that the database is one we can use, and finds the schema and the role that we work in it as. */
export function connectionFor(
  url: string,
  { pooled, fingerprint, whenEmpty }: Expectations = {},
): Promise<DatabaseAccess> {
  return withClient(url, async (client) => {
    const login = await requireUsableServer(client);
    if (!pooled) await requireOwnSessions(client, url);
    const place = await chooseSchema(client, url, fingerprint);
    const { schema, owner, onPath } = place;
    if (!owner && whenEmpty) throw whenEmpty;
    if (!owner) await prepareSchema(client, place);

    if (!login.exempt) return { url, schema, pooled, plain: onPath && !pooled };
    const role =
      owner && !owner.exempt ? owner.name : await confinedRole(client, login, schema, owner !== undefined);
    return { url, schema, pooled, role };
  }).catch((error: unknown) => {
    throw explain(error);
  });
}
