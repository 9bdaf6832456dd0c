import pg from 'pg';
import { runtime } from '@/lib/platform/runtime/runtime';
import { withClientTransaction } from './client-transaction';
import { prepared } from './statements';
import { retryConflicts, type Transaction } from './transaction';

/** `text` is a constant: values go in `values`. */
export interface Query {
  /** Runs one statement and gives its rows. */
  <Row>(text: string, values?: unknown[]): Promise<Row[]>;
  /** Saves the round trip, for a statement whose rows are not needed. Later ones still run after it. */
  send(text: string, values: unknown[]): void;
}

interface ScopeOptions {
  /** Skip planning, for frequent statements whose best plan does not depend on their values. */
  fixedPlans?: boolean;
  /** Only read, and see the database as it was at the first statement. */
  snapshot?: boolean;
}

/**
 * The only way to content: a transaction in which row-level security admits these libraries and no others.
 * The setting is local to the transaction, so the connection's next user inherits nothing.
 */
export function inLibraries<T>(
  uids: readonly string[],
  work: (query: Query) => Promise<T>,
  { fixedPlans, snapshot }: ScopeOptions = {},
): Promise<T> {
  const begin =
    `BEGIN${snapshot ? ' ISOLATION LEVEL REPEATABLE READ READ ONLY' : ''}; SET LOCAL mnemosyne.libraries = ${pg.escapeLiteral(uids.join(','))}` +
    (fixedPlans ? '; SET LOCAL plan_cache_mode = force_generic_plan; SET LOCAL enable_seqscan = off' : '');
  return withClientTransaction(runtime().pool, begin, (client, send) => {
    const query = async <Row>(text: string, values: unknown[] = []): Promise<Row[]> =>
      (await client.query(prepared(text, values))).rows as Row[];
    return work(
      Object.assign(query, { send: (text: string, values: unknown[]) => send(prepared(text, values)) }),
    );
  });
}

/** As `inLibraries`, for work that takes locks and is safe to run again. */
export function changeLibraries<T>(uids: readonly string[], work: (query: Query) => Promise<T>): Promise<T> {
  return retryConflicts(() => inLibraries(uids, work, { fixedPlans: true }));
}

/** Admits libraries to a Prisma transaction that has just authorised a change to them. */
export async function admitLibraries(tx: Transaction, uids: readonly string[]): Promise<void> {
  await tx.$executeRaw`SELECT set_config('mnemosyne.libraries', ${uids.join(',')}, true)`;
}
