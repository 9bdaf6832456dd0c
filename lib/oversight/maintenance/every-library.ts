import type { ClientBase } from 'pg';
import { withClientTransaction } from '@/lib/platform/db/client-transaction';
import { runtime } from '@/lib/platform/runtime/runtime';

/** The one path that sees all content, for the rest of the transaction. Only maintenance takes it. */
export async function admitEveryLibrary(client: ClientBase): Promise<void> {
  await client.query(
    `SELECT set_config('mnemosyne.libraries', coalesce(string_agg(uid::text, ','), ''), true) FROM library`,
  );
}

export function inEveryLibrary<T>(work: (client: ClientBase) => Promise<T>): Promise<T> {
  return withClientTransaction(runtime().pool, 'BEGIN', async (client) => {
    await admitEveryLibrary(client);
    return work(client);
  });
}
