import { runtime } from '@/lib/platform/runtime/runtime';
import { onlyRow, prepared } from './statements';

const LOOKUPS_PER_STATEMENT = 200;
const TIMEOUT_MS = 5000;

/**
 * Runs one short, prepared statement on connections that long transactions cannot use up. It is for what must never
 * wait: checking credentials, the queue's leases and health. No library is admitted, so it sees no content.
 * It must not depend on the session's time zone or date style, so times come and go only inside JSON.
 */
export async function onReservedPool<Row>(
  text: string,
  values: unknown[] = [],
  timeoutMs = TIMEOUT_MS,
): Promise<Row[]> {
  const statement = { query_timeout: timeoutMs, ...prepared(text, values) };
  return (await runtime().reservedPool.query(statement)).rows as Row[];
}

interface Waiter<Row> {
  keys: unknown[];
  resolve(row: Row | undefined): void;
  reject(error: unknown): void;
}

/**
 * Answers waiting look-ups with one statement. Its parameters are arrays, one for each key, and each row
 * gives as `n` the 1-based place of the look-up that it answers.
 *
 * A look-up never joins a statement that has already been sent, so it sees every change committed before
 * it was asked. That is what makes this safe for revocation, where a cache would not be.
 *
 * A statement that depends on the settings is given as a function, which is called when it is first needed.
 */
export function batchedLookup<Row>(
  text: string | (() => string),
): (...keys: unknown[]) => Promise<Row | undefined> {
  let asJson: string | undefined;
  const waiting: Waiter<Row>[] = [];
  let busy = false;

  function schedule(): void {
    if (busy || waiting.length === 0) return;
    busy = true;
    setImmediate(() => void send());
  }

  async function send(): Promise<void> {
    const batch = waiting.splice(0, LOOKUPS_PER_STATEMENT);
    try {
      const values = (batch[0]?.keys ?? []).map((_, column) => batch.map((waiter) => waiter.keys[column]));
      // One JSON value is read much faster than the same rows and arrays in PostgreSQL's own text.
      asJson ??= `SELECT coalesce(json_agg(found), '[]') AS found FROM (${typeof text === 'string' ? text : text()}) found`;
      const rows = await onReservedPool<{ found: (Row & { n: number })[] }>(asJson, values);
      const answers = new Map(onlyRow(rows).found.map((row) => [row.n, row]));
      batch.forEach((waiter, index) => waiter.resolve(answers.get(index + 1)));
    } catch (error) {
      for (const waiter of batch) waiter.reject(error);
    } finally {
      busy = false;
      schedule();
    }
  }

  return (...keys) =>
    new Promise((resolve, reject) => {
      waiting.push({ keys, resolve, reject });
      schedule();
    });
}
