import type { Pool, PoolClient, QueryConfig } from 'pg';

/** Sends a statement without waiting. It runs in its turn, and if it fails the transaction fails with its error. */
export type Send = (statement: QueryConfig | string) => void;

export async function withClientTransaction<T>(
  pool: Pool,
  begin: string,
  work: (client: PoolClient, send: Send) => Promise<T>,
): Promise<T> {
  const client = await pool.connect();
  let firstFailure: unknown;
  const send: Send = (statement) => {
    client.query(statement).catch((error: unknown) => (firstFailure ??= error));
  };

  let broken = false;
  try {
    send(begin);
    const result = await work(client, send);
    // PostgreSQL answers a failed transaction's COMMIT with a rollback, and not with an error.
    const { command } = await client.query('COMMIT');
    if (firstFailure || command !== 'COMMIT') throw new Error('The transaction was rolled back.');
    return result;
  } catch (error) {
    // A connection that could not roll back may still hold this transaction's libraries, so it is discarded.
    await client.query('ROLLBACK').catch(() => (broken = true));
    throw firstFailure ?? error;
  } finally {
    client.release(broken);
  }
}
