import type { ClientBase } from 'pg';

/** The one path that sees all content, for the rest of the transaction. Only maintenance takes it. */
export async function admitEveryLibrary(client: ClientBase): Promise<void> {
  await client.query(
    `SELECT set_config('mnemosyne.libraries', coalesce(string_agg(uid::text, ','), ''), true) FROM library`,
  );
}
