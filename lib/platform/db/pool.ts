import pg, { type QueryConfig, type QueryResult } from 'pg';

/** How to reach our tables. `connectionFor` works it out. */
export interface DatabaseAccess {
  url: string;
  schema: string;
  /** The role to switch to, when the one in the URL is exempt from row-level security. */
  role?: string;
  /** A pooler gives each transaction whichever session is free. */
  pooled?: boolean;
  /** A session of our own finds the tables as the right role, with nothing set. */
  plain?: boolean;
}

/**
 * `look-ups` are single statements that read no content, and neither take nor give a time outside JSON.
 * Only `copying` may use a standby.
 */
type Purpose = 'work' | 'look-ups' | 'copying';

export const CONNECT_TIMEOUT_MS = 5000;

const FIXED_PLANS = ['plan_cache_mode = force_generic_plan', 'enable_seqscan = off'];

/** A standby may not have replayed a revocation yet, so it counts as a database that is not there. */
const REQUIRE_PRIMARY = `DO $$ BEGIN IF pg_is_in_recovery() THEN
  RAISE 'The database is a standby. DATABASE_URL must lead to the primary.' USING ERRCODE = 'cannot_connect_now';
END IF; END $$`;

/** All that our statements take for granted. It is set anew in each transaction, so no session has to keep it. */
function assumptions({ schema, role }: DatabaseAccess): string[] {
  return [
    ...(role ? [`role = ${pg.escapeLiteral(role)}`] : []),
    `search_path = ${pg.escapeIdentifier(schema)}, pg_temp`,
    `mnemosyne.libraries = ''`,
    `TimeZone = 'UTC'`,
    `DateStyle = 'ISO, YMD'`,
    'jit = off',
  ];
}

type Callback = (error: unknown, result?: QueryResult) => void;

/** A client that starts every transaction with `preamble`, and runs a lone statement in a transaction of its own. */
function clientWith(preamble: string, pooled = false): typeof pg.Client {
  return class extends pg.Client {
    private inTransaction = false;

    // pg's overloads come down to these two forms: Prisma and we take the promise, and the pool passes a callback.
    override query(statement: unknown, values?: unknown, callback?: unknown): never {
      const config = (typeof statement === 'string' ? { text: statement } : statement) as QueryConfig;
      // Statements that are sent with no wait between them leave in one packet.
      this.connection.stream.cork();
      process.nextTick(() => this.connection.stream.uncork());
      const result = this.run({
        ...config,
        values: (values as unknown[] | undefined) ?? config.values,
        // A named statement lives in one session.
        name: pooled ? undefined : config.name,
      });
      if (!callback) return result as never;
      const done = callback as Callback;
      return void result.then((rows) => done(undefined, rows), done) as never;
    }

    private async run(config: QueryConfig & { query_timeout?: number }): Promise<QueryResult> {
      const { text, query_timeout } = config;
      if (this.inTransaction || text.startsWith('VACUUM')) {
        this.inTransaction &&= text !== 'COMMIT' && text !== 'ROLLBACK';
        return super.query(config);
      }
      const [, mode, rest] = /^BEGIN\b([^;]*)(.*)/s.exec(text) ?? [];
      if (mode !== undefined) {
        this.inTransaction = true;
        const begin = `BEGIN${mode || ' ISOLATION LEVEL READ COMMITTED'}; ${preamble}${rest}`;
        // A pooler with no session to give, as in a failover, would hold the first statement for minutes.
        const patience = pooled ? CONNECT_TIMEOUT_MS : undefined;
        return super.query({ text: begin, query_timeout: query_timeout ?? patience } as QueryConfig);
      }
      const [, result] = await Promise.all(
        [{ text: 'BEGIN', query_timeout }, config, { text: 'COMMIT', query_timeout }].map((each) =>
          this.run(each),
        ),
      );
      return result as QueryResult;
    }
  };
}

export function createPool(access: DatabaseAccess, size: number, purpose: Purpose = 'work'): pg.Pool {
  const plans = purpose === 'look-ups' ? FIXED_PLANS : [];
  const checks = purpose === 'copying' ? [] : [REQUIRE_PRIMARY];
  // Look-ups need none of the assumptions, so on a plain connection they go as they are, which is faster.
  // What their session is given only saves planning, or a job's claim from being tried again.
  const bare = purpose === 'look-ups' && access.plain;
  const onConnect = [
    ...(bare
      ? ['jit = off', "default_transaction_isolation = 'read committed'", ...plans].map(
          (setting) => `SET ${setting}`,
        )
      : []),
    ...(access.pooled ? [] : checks),
  ];
  const preamble = [
    ...[...assumptions(access), ...plans].map((setting) => `SET LOCAL ${setting}`),
    ...(access.pooled ? checks : []),
  ];

  const pool = new pg.Pool({
    connectionString: access.url,
    application_name: 'mnemosyne',
    Client: bare ? pg.Client : clientWith(preamble.join('; '), access.pooled),
    onConnect: (client) => {
      // A lost connection fails the query that is using it. Unheard, the same event would end the process.
      client.on('error', () => {});
      const statement = { text: onConnect.join('; '), query_timeout: CONNECT_TIMEOUT_MS };
      return statement.text && client.query(statement);
    },
    max: size,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    idleTimeoutMillis: 60_000,
    keepAlive: true,
    // A statement may be sent before the one ahead of it has been answered.
    pipeline: true,
  });
  // The pool drops an idle connection that is lost, and the next query that cannot connect reports why.
  return pool.on('error', () => {});
}
