import type { CallNotes } from '@/lib/access/attribution/call-notes';
import type { CredentialKind, CredentialName, Principal } from '@/lib/access/rights/principal';
import type { Origin } from '@/lib/platform/config/network';
import { db } from '@/lib/platform/db/transaction';
import { processWide } from '@/lib/platform/runtime/process-wide';
import { CONNECTION_TEST } from '@/lib/access/attribution/client-name';

/** The table of each kind of credential that has one. */
export const CREDENTIAL_TABLES: Partial<Record<CredentialKind, string>> = {
  token: 'token',
  team: 'team',
  session: 'session',
  oauth: 'connection',
  child: 'child_token',
};
const QUIET_MS = 60_000;

interface Sighting {
  table: string;
  id: string;
  name?: string;
}

const state = processWide('last-used', () => ({
  pending: new Map<string, Sighting>(),
  previousSecrets: [] as Sighting[],
  addresses: [] as { kind: string; id: string; address: string }[],
  /** When each recently written credential may be written again. */
  quietUntil: new Map<string, number>(),
}));

function isDue(key: string): boolean {
  const now = Date.now();
  const { quietUntil } = state();
  if ((quietUntil.get(key) ?? 0) > now) return false;
  quietUntil.set(key, now + QUIET_MS);
  return true;
}

function noteSighting({ kind, id }: CredentialName, name: string | undefined): void {
  const table = CREDENTIAL_TABLES[kind];
  if (!table) return;
  const key = `${table}:${id}`;
  const waiting = state().pending.get(key);
  if (waiting) waiting.name = name ?? (waiting.name === CONNECTION_TEST ? undefined : waiting.name);
  // A test must not keep the first real call, which follows within the minute, from showing.
  else if (isDue(name === CONNECTION_TEST ? `${key} test` : key))
    state().pending.set(key, { table, id, name });
}

/** Notes a use, to be written off the request's path and at most once a minute. It is a use of the credential's root too. */
export function noteUse(
  { credential, root, bounds, rememberedClient }: Principal,
  call: CallNotes,
  { address, addressKnown }: Origin,
): void {
  const name = (call.reported?.client ?? rememberedClient)?.name;
  noteSighting(credential, name);
  if (root.id !== credential.id) noteSighting(root, name);
  if (root.kind !== 'token' && root.kind !== 'team') return;
  if (addressKnown && isDue(`${root.id} from ${address}`))
    state().addresses.push({ kind: root.kind, id: root.id, address });
  if (bounds.superseded && isDue(`previous:${root.id}`))
    state().previousSecrets.push({ table: root.kind, id: root.id });
}

export async function flushLastUsed(): Promise<void> {
  const { pending, quietUntil } = state();
  const sightings = [...pending.values()];
  const previousSecrets = state().previousSecrets.splice(0);
  const addresses = state().addresses.splice(0);
  pending.clear();
  for (const [key, until] of quietUntil) if (until <= Date.now()) quietUntil.delete(key);

  for (const table of new Set(sightings.map((sighting) => sighting.table))) {
    const rows = sightings.filter((sighting) => sighting.table === table);
    // A test is named only until a real client has called.
    // Locking in order of id keeps two instances from deadlocking on the same rows.
    await db().$executeRawUnsafe(
      `WITH seen AS (
         SELECT s.* FROM json_to_recordset($1) AS s(id uuid, name text)
         JOIN ${table} c USING (id) ORDER BY id FOR NO KEY UPDATE OF c)
       UPDATE ${table} c SET last_used_at = now(), last_client_name = CASE
         WHEN seen.name = $2 AND c.last_used_at IS NOT NULL THEN c.last_client_name ELSE coalesce(seen.name, nullif(c.last_client_name, $2)) END
       FROM seen WHERE c.id = seen.id`,
      JSON.stringify(rows),
      CONNECTION_TEST,
    );
  }
  if (addresses.length > 0)
    await db().$executeRaw`INSERT INTO credential_address (credential_id, credential_kind, address, last_at)
      SELECT DISTINCT id, kind, address, now() FROM json_to_recordset(${JSON.stringify(addresses)}::json) AS s(id uuid, kind text, address text)
      ORDER BY 1, 2, 3 ON CONFLICT (credential_id, credential_kind, address) DO UPDATE SET last_at = now()`;
  for (const table of new Set(previousSecrets.map((each) => each.table)))
    await db().$executeRawUnsafe(
      `UPDATE ${table} SET previous_used_at = now() WHERE id = ANY ($1::uuid[])`,
      previousSecrets.filter((each) => each.table === table).map(({ id }) => id),
    );
}

/** A rotation starts a new overlap, whose first use should show at once. */
export function forgetPreviousSecretUse(id: string): void {
  state().quietUntil.delete(`previous:${id}`);
  state().previousSecrets = state().previousSecrets.filter((each) => each.id !== id);
}
