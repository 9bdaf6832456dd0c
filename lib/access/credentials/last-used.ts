import type { CallNotes } from '@/lib/access/attribution/call-notes';
import type { CredentialKind, CredentialName, Principal } from '@/lib/access/rights/principal';
import { db } from '@/lib/platform/db/transaction';
import { processWide } from '@/lib/platform/runtime/process-wide';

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
  previousJwts: new Set<string>(),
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
  if (waiting) waiting.name = name ?? waiting.name;
  else if (isDue(key)) state().pending.set(key, { table, id, name });
}

/** Notes a use, to be written off the request's path and at most once a minute. It is a use of the credential's root too. */
export function noteUse(
  { credential, root, rememberedClient }: Principal,
  call: CallNotes,
  address: string,
): void {
  const name = (call.reported?.client ?? rememberedClient)?.name;
  noteSighting(credential, name);
  if (root.id !== credential.id) noteSighting(root, name);
  if ((root.kind === 'token' || root.kind === 'team') && isDue(`${root.id} from ${address}`))
    state().addresses.push({ kind: root.kind, id: root.id, address });
}

export function notePreviousJwtUse(teamId: string): void {
  if (isDue(`previous:${teamId}`)) state().previousJwts.add(teamId);
}

export async function flushLastUsed(): Promise<void> {
  const { pending, previousJwts, quietUntil } = state();
  const sightings = [...pending.values()];
  const teamIds = [...previousJwts];
  const addresses = state().addresses.splice(0);
  pending.clear();
  previousJwts.clear();
  for (const [key, until] of quietUntil) if (until <= Date.now()) quietUntil.delete(key);

  for (const table of new Set(sightings.map((sighting) => sighting.table))) {
    const rows = sightings.filter((sighting) => sighting.table === table);
    // Locking in order of id keeps two instances from deadlocking on the same rows.
    await db().$executeRawUnsafe(
      `WITH seen AS (
         SELECT s.* FROM json_to_recordset($1) AS s(id uuid, name text)
         JOIN ${table} c USING (id) ORDER BY id FOR NO KEY UPDATE OF c)
       UPDATE ${table} c SET last_used_at = now(), last_client_name = coalesce(seen.name, c.last_client_name)
       FROM seen WHERE c.id = seen.id`,
      JSON.stringify(rows),
    );
  }
  if (addresses.length > 0)
    await db().$executeRaw`INSERT INTO credential_address (credential_id, credential_kind, address, last_at)
      SELECT DISTINCT id, kind, address, now() FROM json_to_recordset(${JSON.stringify(addresses)}::json) AS s(id uuid, kind text, address text)
      ORDER BY 1, 2, 3 ON CONFLICT (credential_id, credential_kind, address) DO UPDATE SET last_at = now()`;
  if (teamIds.length > 0)
    await db().$executeRaw`UPDATE team SET previous_used_at = now() WHERE id = ANY (${teamIds}::uuid[])`;
}

/** A rotation starts a new overlap, whose first use should show at once. */
export function forgetPreviousJwtUse(teamId: string): void {
  state().quietUntil.delete(`previous:${teamId}`);
}
